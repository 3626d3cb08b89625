/** <as400_types.h> */
import { cConstants, cSource, cTypedef, exactUlongLong, pointerSpelled, short, shownAs } from "@pase/libc";
import { TYPE_CODES } from "@pase/runtime";
import { CallFlag } from "./declare.ts";

export { ucontext_t_os400 } from "@pase/libc";

export const ts64_t = cTypedef(
  "ts64_t",
  shownAs(exactUlongLong, (address) => (address === 0n ? "0" : `0x${address.toString(16)}`)),
);
export const address64_t = cTypedef("address64_t", exactUlongLong);
export const arg_type_t = cTypedef("arg_type_t", short);
export const result_type_t = cTypedef("result_type_t", short);

export const ilePointer = pointerSpelled("ILEpointer *");
export const constIlePointer = pointerSpelled("const ILEpointer *");
export const ileArgumentList = pointerSpelled("ILEarglist_base *");

/** Where a program stores a PASE address in an ILEpointer. */
export const ADDRESS_OFFSET = 8;
/** The parts of an ILEarglist_base. A scalar result ends where the first doubleword of its field does. */
export const ListOffset = { descriptor: 0, result: 16, scalarEnd: 24, arguments: 32 } as const;

const resultMember = (type: string, size: number): string =>
  `    struct { char filler[${ListOffset.scalarEnd - ListOffset.result - size}]; ${type} r_${type}; } s_${type};`;

export const definitions = cSource(
  `
typedef signed char int8;
typedef unsigned char uint8;
typedef short int16;
typedef unsigned short uint16;
typedef int int32;
typedef unsigned int uint32;
typedef long long int64;
typedef unsigned long long uint64;
typedef float float32;
typedef double float64;

typedef union _ILEpointer {
  struct { char filler[${ADDRESS_OFFSET}]; address64_t addr; } s;
  __extension__ struct { char filler[${ADDRESS_OFFSET}]; address64_t addr; };
  long double align;
} __attribute__((__aligned__(16))) ILEpointer;

typedef struct {
  ILEpointer descriptor;
  union {
${[8, 16, 32].flatMap((bits) => [resultMember(`int${bits}`, bits / 8), resultMember(`uint${bits}`, bits / 8)]).join("\n")}
    int64 r_int64;
    uint64 r_uint64;
    float64 r_float64;
    ILEpointer r_aggregate;
  } result;
} ILEarglist_base;`,
  [address64_t],
);

export const argumentTypes = cConstants({
  ...{ ARG_END: 0, ARG_INT8: -1, ARG_UINT8: -2, ARG_INT16: -3, ARG_UINT16: -4, ARG_INT32: -5, ARG_UINT32: -6 },
  ...{ ARG_INT64: -7, ARG_UINT64: -8, ARG_FLOAT32: -9, ARG_FLOAT64: -10, ARG_MEMPTR: -11, ARG_SPCPTR: -12 },
  ...{ ARG_OPENPTR: -13, ARG_MEMTS64: -14, ARG_TS64PTR: -15, ARG_SPCPTRI: -16, ARG_OPENPTRI: -17, ARG_FLOAT128: -18 },
});

export const resultTypes = cConstants({
  ...{ RESULT_VOID: 0, RESULT_INT8: -1, RESULT_UINT8: -2, RESULT_INT16: -3, RESULT_UINT16: -4, RESULT_INT32: -5 },
  ...{ RESULT_UINT32: -6, RESULT_INT64: -7, RESULT_UINT64: -8, RESULT_FLOAT64: -10, RESULT_FLOAT128: -18 },
  ...{ RESULT_PACKED15: -19, RESULT_PACKED31: -20 },
});

export const callResults = cConstants({
  ILECALL_NOERROR: 0,
  ILECALL_INVALID_ARG: 1,
  ILECALL_INVALID_RESULT: 2,
  ILECALL_INVALID_FLAGS: 3,
});

export const procedureFlags = cConstants({
  ILECALL_NOINTERRUPT: CallFlag.NOINTERRUPT,
  ILECALL_EXCP_NOSIGNAL: CallFlag.EXCP_NOSIGNAL,
});

export const programFlags = cConstants({
  PGMCALL_DIRECT_ARGS: 0x1,
  PGMCALL_DROP_ADOPT: 0x2,
  PGMCALL_NOINTERRUPT: CallFlag.NOINTERRUPT,
  PGMCALL_NOMAXARGS: 0x8,
  PGMCALL_ASCII_STRINGS: 0x10,
  PGMCALL_EXCP_NOSIGNAL: CallFlag.EXCP_NOSIGNAL,
});

export const loadKinds = cConstants({ ILELOAD_PATH: 0, ILELOAD_LIBOBJ: 1, ILELOAD_PGMPTR: 2 });
export const symbolKinds = cConstants({ ILESYM_PROCEDURE: 1, ILESYM_DATA: 2 });
export const objectTypes = cConstants({ RSLOBJ_TS_PGM: TYPE_CODES["*PGM"], RSLOBJ_TS_SRVPGM: TYPE_CODES["*SRVPGM"] });
export const limits = cConstants({ RSLOBJ_OBJTYPE_MAXLEN: 11, PGMCALL_MAXARGS: 255 });

export const commandFlags = cConstants({
  SYSTEMCL_MSG_STDOUT: 0x1,
  SYSTEMCL_MSG_STDERR: 0x2,
  SYSTEMCL_MSG_NOMSGID: 0x4,
  SYSTEMCL_SPOOL_STDOUT: 0x8,
  SYSTEMCL_SPOOL_KEEP: 0x10,
  SYSTEMCL_FILTER_STDIN: 0x20,
  SYSTEMCL_FILTER_STDOUT: 0x40,
  SYSTEMCL_FILTER_STDERR: 0x80,
  SYSTEMCL_SPAWN: 0x100,
  SYSTEMCL_SPAWN_JOBLOG: 0x200,
  SYSTEMCL_ENVIRON: 0x400,
});

/** All the bits of a group of flags. */
export const maskOf = ({ values }: { values: Readonly<Record<string, number>> }): number =>
  Object.values(values).reduce((mask, flag) => mask | flag, 0);
