import { type Procedure, procedure, program, serviceProgram } from "../calls/declarations.ts";
import { input, rest } from "../calls/parameters.ts";
import { storage } from "../data/types.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { Declarations } from "../objects/libraries.ts";
import { CHARACTER_ROUTINES } from "./characters.ts";
import { QXX_ROUTINES } from "./decimals.ts";
import { ENVIRONMENT_ROUTINES, stat } from "./environment.ts";
import { ERRNO_ROUTINES } from "./errno.ts";
import { MATH_ROUTINES } from "./math.ts";
import { MEMORY_ROUTINES } from "./memory.ts";
import { NUMBER_ROUTINES } from "./numbers.ts";
import { STRING_ROUTINES } from "./strings.ts";

/** What ILE C has and this emulator lacks, by topic. Each can be found, and fails by name when it is called. */
const LACKING = {
  "stream I/O": `clearerr fclose fdopen feof ferror fflush fgetc fgetpos fgets fgetwc fgetws fileno fopen fprintf fputc fputs
    fputwc fputws fread freopen fscanf fseek fseeko fsetpos ftell ftello fwide fwprintf fwrite fwscanf getc getchar gets getwc
    getwchar perror printf putc putchar putwc putwchar remove rename rewind scanf setbuf setvbuf tmpfile tmpnam ungetc ungetwc
    vfprintf vfscanf vfwprintf vfwscanf vprintf vscanf vwprintf vwscanf wfopen wprintf wscanf`,
  "record I/O": `_Racquire _Rclose _Rcommit _Rdelete _Rdevatr _Rfeod _Rfeov _Rformat _Rindara _Riofbk _Rlocate _Ropen _Ropnfbk
    _Rpgmdev _Rreadd _Rreadf _Rreadindv _Rreadk _Rreadl _Rreadn _Rreadnc _Rreadp _Rreads _Rrelease _Rrlslck _Rrollbck _Rupdate
    _Rupfb _Rwrite _Rwrited _Rwriterd _Rwrread`,
  "formatted conversion": "snprintf sprintf sscanf swprintf swscanf vsnprintf vsprintf vsscanf vswprintf strfmon",
  "calendar time":
    "asctime asctime_r clock ctime ctime_r difftime gmtime gmtime_r localtime localtime_r mktime strftime strptime wcsftime wcsptime",
  "locales and multibyte text": `btowc catclose catgets catopen iswctype localeconv mblen mbrlen mbrtowc mbsrtowcs mbstowcs mbtowc
    nl_langinfo setlocale toascii towctrans wcrtomb wcsrtombs wcstombs wcswidth wctob wctomb wctrans wctype wcwidth`,
  "regular expressions": "regcomp regerror regexec regfree",
  signals: "_GetExcData raise signal",
};

const refuse =
  (topic: string) =>
  (_: unknown, { name }: { name: string }) => {
    throw escapeMessage("CPF9898", `${name} is part of ${topic}, which this emulator does not have yet`);
  };

const lacking = Object.entries(LACKING).flatMap(([topic, names]) => {
  const refusal: Procedure = procedure({}, refuse(`ILE C's ${topic}`), { lacking: topic });
  return names.split(/\s+/).map((name) => [name, refusal]);
});

const C_LIBRARY = serviceProgram(
  {
    ...Object.fromEntries(lacking),
    ...{ ...STRING_ROUTINES, ...CHARACTER_ROUTINES, ...NUMBER_ROUTINES, ...MATH_ROUTINES, ...MEMORY_ROUTINES },
    ...{ ...ENVIRONMENT_ROUTINES, ...ERRNO_ROUTINES, ...QXX_ROUTINES },
  },
  { summary: "The ILE C library." },
);

const rexx = program({ arguments: rest(input(storage)) }, refuse("REXX"), { summary: "REXX.", lacking: "REXX" });

/** IBM spreads the library over these service programs. Here each of them exports all of it. */
const SIBLINGS = ["QC2UTIL1", "QC2UTIL2", "QC2UTIL3", "QC2SYS", "QC2POSIX", "QC2IO", "QC2IFS", "QP0ZCPA"];

export const ILE_C: Declarations = {
  ...Object.fromEntries(SIBLINGS.map((name) => [name, C_LIBRARY])),
  QP0LLIB1: serviceProgram({ stat }, { summary: "The integrated file system.", partial: "Only stat." }),
  ...{ QREXX: rexx, QREXVAR: rexx, QREXQ: rexx },
};
