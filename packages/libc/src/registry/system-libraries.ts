/** The manual's Runtime Libraries table: what PASE installs in /usr/lib, and how much of each is here. */
export interface SystemLibrary {
  readonly purpose: string;
  /** Whether its functions are among the declarations. If not, a program that needs it loads, and each call fails. */
  readonly emulated: boolean;
  /** Only its commonest functions are here, so a copy that the user has is better. */
  readonly isStandIn?: boolean;
}

const emulated = (purpose: string): SystemLibrary => ({ purpose, emulated: true });
const standIn = (purpose: string): SystemLibrary => ({
  purpose: `${purpose}, unless a copy is found`,
  emulated: true,
  isStandIn: true,
});
const lacking = (purpose: string): SystemLibrary => ({ purpose, emulated: false });

export const SYSTEM_LIBRARIES: Readonly<Record<string, SystemLibrary>> = {
  "libbsd.a": emulated("BSD compatibility"),
  "libc.a": emulated("The C library"),
  "libC.a": lacking("C++"),
  "libc128.a": lacking("C with a 128-bit long double"),
  "libC128.a": lacking("C++ with a 128-bit long double"),
  "libcrypt.a": lacking("Password encryption"),
  "libcur.a": lacking("Old curses"),
  "libdb400.a": lacking("Db2's call level interface"),
  "libdbm.a": lacking("NDBM databases"),
  "libdbx.a": lacking("The dbx debugger"),
  "libdl.a": emulated("Dynamic loading"),
  "libg.a": lacking("Debugging"),
  "libgaimisc.a": lacking("X internals"),
  "libgair4.a": lacking("X internals"),
  "libi18n.a": lacking("Text layout"),
  "libICE.a": lacking("X inter-client exchange"),
  "libiconv.a": emulated("Code set conversion"),
  "libIM.a": lacking("Input methods"),
  "libl.a": lacking("lex"),
  "libld.a": lacking("Reading object files"),
  "libm.a": emulated("Mathematics"),
  "libMrm.a": lacking("Motif resources"),
  "libnsl.a": lacking("Remote procedure calls"),
  "libpthdebug.a": lacking("Debugging threads"),
  "libpthreads.a": emulated("POSIX threads"),
  "libpthreads_compat.a": lacking("Draft POSIX threads"),
  "libPW.a": lacking("Programmer's Workbench"),
  "librtl.a": emulated("Run-time linking"),
  "libSM.a": lacking("X sessions"),
  "libtli.a": lacking("TLI networking"),
  "libUil.a": lacking("Motif's interface language"),
  "libxcurses.a": lacking("Curses"),
  "libxti.a": lacking("XTI networking"),
  "libX11.a": lacking("The X protocol"),
  "libXaw.a": lacking("Athena widgets"),
  "libXext.a": lacking("X extensions"),
  "libXi.a": lacking("X input"),
  "libxlf90_r.a": lacking("Fortran"),
  "libxlfpthrds_compat.a": lacking("Fortran with draft threads"),
  "libxlomp_ser.a": lacking("Serial OpenMP"),
  "libxlsmp.a": lacking("Parallel OpenMP"),
  "libXm.a": lacking("Motif widgets"),
  "libXmu.a": lacking("X utilities"),
  "libXtst.a": lacking("X testing"),
  "libXt.a": lacking("The X toolkit"),
  "liby.a": lacking("yacc"),
};

/** What newer AIX programs import from, though the manual's table does not name it. */
export const LATER_LIBRARIES: Readonly<Record<string, SystemLibrary>> = {
  "libpthread.a": emulated("POSIX threads"),
  "libc_r.a": emulated("The C library"),
  "librt.a": emulated("Real-time extensions"),
  "libcurses.a": standIn("The termcap functions of curses"),
  "libtermcap.a": standIn("The termcap functions"),
  "libgcc_s.a": standIn("GCC's support routines for C"),
  "libgcc_s.so.1": standIn("The same, by PASE's name"),
  "libintl.a": standIn("GNU's messages, untranslated"),
  "libintl.so.9": standIn("The same, by PASE's name"),
  "libiconv.so.2": standIn("GNU's code set conversion, by PASE's name"),
  "libbind.a": lacking("The DNS resolver"),
  "libcfg.a": lacking("Device configuration"),
  "libodm.a": lacking("The object data manager"),
  "libpam.a": lacking("Pluggable authentication"),
  "libs.a": lacking("The security databases"),
  "libperfstat.a": lacking("Performance statistics"),
  "libunwind.a": lacking("Stack unwinding"),
  unix: emulated("System calls"),
};

export function isSystemLibrary(file: string): boolean {
  return Object.hasOwn(SYSTEM_LIBRARIES, file) || Object.hasOwn(LATER_LIBRARIES, file);
}

export function isLackingLibrary(file: string): boolean {
  const library = SYSTEM_LIBRARIES[file] ?? LATER_LIBRARIES[file];
  return library?.emulated === false || library?.isStandIn === true;
}
