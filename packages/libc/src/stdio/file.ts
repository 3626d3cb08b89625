import {
  arrayOf,
  cConstants,
  cSource,
  cStruct,
  cTypedef,
  cVariable,
  int,
  long,
  longLong,
  pointerTo,
  short,
  shownAs,
  uchar,
  voidPointer,
} from "../declare/index.ts";

const bytePointer = pointerTo(uchar);

/**
 * Programs have `getc`, `putc`, `feof`, `ferror` and `fileno` compiled into them, so `_ptr`, `_cnt`, `_flag` and `_file`
 * must lie where AIX has them. The members that start with two underscores are this library's own.
 */
export const FILE = cStruct(
  "FILE",
  {
    _ptr: bytePointer,
    _cnt: int,
    _base: bytePointer,
    _bufendp: bytePointer,
    _flag: short,
    _file: short,
    __buffer_size: int,
    __memory: voidPointer,
    __next: voidPointer,
  },
  {
    _ptr: bytePointer,
    _base: bytePointer,
    _bufendp: bytePointer,
    __memory: voidPointer,
    __next: voidPointer,
    _cnt: int,
    _file: int,
    __buffer_size: int,
    _flag: short,
    __reserved: arrayOf(long, 4),
  },
);

export const filePointer = shownAs(pointerTo(FILE), (file, memory) => {
  const isOpen = file !== 0 && FILE.field("_flag").get(memory, file) !== 0;
  const fd = isOpen ? FILE.field("_file").get(memory, file) : -1;
  return `${voidPointer.show(file, memory)}${fd < 0 ? "" : `<fd ${fd}>`}`;
});

export const fpos_t = cTypedef("fpos_t", long);
export const fpos64_t = cTypedef("fpos64_t", longLong);

export const bufferingModes = cConstants({ _IOFBF: 0, _IONBF: 0x04, _IOLBF: 0x40 });

export const stdioConstants = cConstants({
  BUFSIZ: 4096,
  EOF: -1,
  FILENAME_MAX: 255,
  FOPEN_MAX: 32767,
  L_ctermid: 9,
  L_cuserid: 9,
  L_tmpnam: 21,
  TMP_MAX: 16384,
  P_tmpdir: '"/tmp/"',
  _IOREAD: 0x01,
  _IOWRT: 0x02,
  _IOEOF: 0x10,
  _IOERR: 0x20,
  _IORW: 0x80,
});

export const { EOF, BUFSIZ } = stdioConstants.values;

/** The bits of `_flag`. A stream for update has `reading` or `writing` only while its buffer holds such data. */
export const Flag = {
  reading: stdioConstants.values._IOREAD,
  writing: stdioConstants.values._IOWRT,
  update: stdioConstants.values._IORW,
  end: stdioConstants.values._IOEOF,
  error: stdioConstants.values._IOERR,
  unbuffered: bufferingModes.values._IONBF,
  lineBuffered: bufferingModes.values._IOLBF,
  // The rest are this library's own.
  appending: 0x100,
  bufferingChosen: 0x200,
  wide: 0x400,
  narrow: 0x800,
  locked: 0x1000,
} as const;

export const STANDARD_STREAMS = 3;

export const _iob = cVariable("_iob", arrayOf(FILE, STANDARD_STREAMS), {
  initialize({ memory }, address) {
    const flags = [Flag.reading, Flag.writing, Flag.writing | Flag.unbuffered | Flag.bufferingChosen];
    for (const [fd, _flag] of flags.entries()) {
      FILE.update(memory, address + fd * FILE.size(memory.bits), { _file: fd, _flag });
    }
  },
});

export const macros = cSource(`#define stdin (&_iob[0])
#define stdout (&_iob[1])
#define stderr (&_iob[2])

static __inline__ int __getc(FILE *__f) { return --__f->_cnt < 0 ? __filbuf(__f) : *__f->_ptr++; }
static __inline__ int __putc(int __c, FILE *__f) {
  return --__f->_cnt < 0 ? __flsbuf((unsigned char)__c, __f) : (*__f->_ptr++ = (unsigned char)__c);
}
#define getc_unlocked(f) __getc(f)
#define putc_unlocked(c, f) __putc(c, f)
#define getchar_unlocked() __getc(stdin)
#define putchar_unlocked(c) __putc(c, stdout)

/* As on AIX, these heed flockfile only in a program that is compiled for threads. */
#if !defined _THREAD_SAFE && !defined _REENTRANT
#define getc(f) __getc(f)
#define putc(c, f) __putc(c, f)
#define getchar() __getc(stdin)
#define putchar(c) __putc(c, stdout)
#endif`);
