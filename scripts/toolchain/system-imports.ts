/** Writes the import file that stands for the system's libraries when `pase cc` links. */
import { type Bits, type Entry, isExport } from "@pase/libc";

interface Library {
  readonly names: RegExp;
  readonly file: string;
  readonly member: Record<Bits, string>;
}

/** The first that matches a name has it. */
const LIBRARIES: readonly Library[] = [
  {
    names: /^(_*pthread_|sigthreadmask$|__tls_get_)/,
    file: "libpthreads.a",
    member: { 32: "shr_xpg5.o", 64: "shr_xpg5_64.o" },
  },
  { names: /^iconv(_|$)/, file: "libiconv.a", member: { 32: "shr4.o", 64: "shr4_64.o" } },
  { names: /^SQL/, file: "libdb400.a", member: { 32: "shr.o", 64: "shr_64.o" } },
  { names: /^__rtld$/, file: "librtl.a", member: { 32: "shr.o", 64: "shr_64.o" } },
  { names: /^/, file: "libc.a", member: { 32: "shr.o", 64: "shr_64.o" } },
];

/**
 * Where programs expect the millicode. The emulator puts each routine wherever the import says. The 32-bit addresses
 * of the thread-local routines are the project's choice; the others are those that AIX programs use.
 */
const MILLICODE: Record<Bits, Record<string, number>> = {
  32: {
    __mulh: 0x3100,
    __mull: 0x3180,
    __divss: 0x3200,
    __divus: 0x3280,
    __quoss: 0x3300,
    __quous: 0x3380,
    __tls_get_mod: 0x8180,
    __tls_get_addr: 0x8184,
    __get_tpointer: 0x8188,
    ___strcmp: 0xdc00,
    ___bzero: 0xe000,
    ___memset: 0xe008,
    ___memmove: 0xf000,
    ___fill: 0xf800,
    ___strcpy: 0xfc00,
  },
  64: {
    __tls_get_mod: 0x8180,
    __tls_get_addr: 0x8184,
    ___strcmp64: 0xde00,
    ___bzero64: 0xe800,
    ___memset64: 0xe808,
    ___memmove64: 0xf400,
    ___fill64: 0xfa00,
    ___strcpy64: 0xfe00,
  },
};

/** What the linker's start-up code imports, which no header declares. */
const START_UP = ["errno", "__crt0v", "__n_pthreads", "__mod_init", "__rtld"];

export function writeSystemImports(entries: readonly Entry[]): string {
  const declared = entries.filter(({ declaration }) => isExport(declaration)).map(({ name }) => name);
  const parts = ([32, 64] as const).flatMap((bits) => {
    const addresses = new Map(Object.entries(MILLICODE[bits]));
    const names = [...new Set([...declared, ...START_UP, ...addresses.keys()])].sort();
    const line = (name: string): string =>
      addresses.has(name) ? `${name} 0x${addresses.get(name)?.toString(16)}` : name;
    return [
      `# ${bits}`,
      ...LIBRARIES.flatMap((library) => [
        `#! ${library.file}(${library.member[bits]})`,
        ...names.filter((name) => LIBRARIES.find(({ names }) => names.test(name)) === library).map(line),
      ]),
    ];
  });
  return ["#!", "* What the system's libraries export, generated from the emulator's declarations.", ...parts, ""].join(
    "\n",
  );
}
