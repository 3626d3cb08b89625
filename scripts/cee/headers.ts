/** `<leawi.h>` and `<opdesc.h>`. They hold only inline functions, so programs import nothing that PASE lacks. */
import { readFileSync } from "node:fs";
import { cConstants, cSource, type Header, header } from "@pase/libc";
import { type DataType, DescribedType, DescriptorType, type Slot } from "@pase/runtime";
import type { CeeProcedure } from "../../runtime/src/cee/declaration.ts";
import { DESCRIPTORS_MAGIC } from "../../runtime/src/cee/descriptors.ts";
import { mathApis } from "../../runtime/src/cee/math/apis.ts";
import { CEE_FAMILIES } from "../../runtime/src/cee/objects.ts";

/** The most that a procedure can be passed. */
const MOST_ARGUMENTS = 400;

const DESCRIPTORS = `
typedef struct {
  unsigned char desctype, datatype, descinf1, descinf2;
  unsigned int datalen;
} _OPDESC;

typedef struct {
  unsigned int magic, count;
  _OPDESC entries[${MOST_ARGUMENTS}];
} _OPDESC_LIST;

/* Empties a list of descriptors, and makes it that of an argument list. */
static __inline__ void _OPDESC_INIT(ILEarglist_base *__arguments, _OPDESC_LIST *__list) {
  __list->magic = 0x${DESCRIPTORS_MAGIC.toString(16)};
  __list->count = 0;
  _SETSPP(&__arguments->descriptor, __list);
}

/* Describes one argument, counting from 1, as an element. Returns its entry, or NULL if there can be no such argument. */
static __inline__ _OPDESC *_OPDESC_SET(_OPDESC_LIST *__list, unsigned __position, int __type, unsigned __length) {
  const _OPDESC __none = {0, 0, 0, 0, 0};
  _OPDESC __entry = {${DescriptorType.element}, 0, 0, 0, 0};
  if (__position < 1 || __position > ${MOST_ARGUMENTS}) return NULL;
  while (__list->count < __position) __list->entries[__list->count++] = __none;
  __entry.datatype = (unsigned char)__type;
  __entry.datalen = __length;
  __list->entries[__position - 1] = __entry;
  return &__list->entries[__position - 1];
}`;

const describedTypes = cConstants(
  Object.fromEntries(
    Object.entries(DescribedType).map(([name, value]) => [
      `_OPDESC_${name.replace(/[A-Z]/, "_$&").toUpperCase()}`,
      value,
    ]),
  ),
);

/** With the names that the manual gives them in ILE C. */
const TYPES = `
typedef unsigned char _CHAR, _UCHAR;
typedef signed char _SCHAR;
typedef char _CHAR2[2], _CHAR3[3], _CHAR23[23];
typedef short _INT2;
typedef unsigned short _UINT2;
typedef int _INT4;
typedef unsigned int _UINT4, _BITS;
typedef long long _INT8;
typedef float _FLOAT4;
typedef double _FLOAT8;
typedef struct { float real, imaginary; } _COMPLEX8;
typedef struct { double real, imaginary; } _COMPLEX16;
/* ILE's pointers are tagged, and have 16 bytes. */
typedef ILEpointer _POINTER;

typedef struct {
  _UINT2 MsgSev, MsgNo;
  _BITS Case : 2, Severity : 3, Control : 3;
  char Facility_ID[3];
  _UINT4 I_S_Info;
} _FEEDBACK;

typedef struct {
  _INT4 max_sngl_alloc, min_bdy, crt_size, ext_size;
  _INT2 reserved1;
  _BITS alloc_strat : 1, no_mark : 1, blk_xfer : 1, PAG : 1, alloc_init : 1, reserved2 : 3;
  _UCHAR init_value, reserved3[5];
} _CEE4ALC;`;

const isField = ({ name }: DataType): boolean => name.startsWith("char(");
const isString = ({ type }: Slot): boolean => type.described === true;
/** No program's macro has such a name, and no keyword does, as `__signed` is one. */
const local = ({ name = "" }: { name?: string }): string => `__${name}_`;

function parameterText(slot: Slot): string {
  const { type, mode } = slot;
  const target = isField(type) || isString(slot) ? "char" : type.isPointer ? "_POINTER" : `_${type.name.toUpperCase()}`;
  const pointer = `${mode === "input" ? "const " : ""}${target} *${local(slot)}`;
  return isString(slot) ? `${pointer}, size_t ${local(slot)}size` : pointer;
}

const USES = { input: "__CEE_READ", output: "__CEE_WRITTEN", inout: "__CEE_READ | __CEE_WRITTEN", result: "" };

function formAndSize(slot: Slot): [form: string, size: string | number] {
  const { type, mode } = slot;
  const length = local({ name: type.sizeFrom });
  if (isString(slot)) return ["STRING", `${local(slot)}size`];
  if (isField(type))
    return ["FIELD", type.sizeFrom ? `${length} && *${length} > 0 ? (size_t)*${length} : 0` : type.size];
  if (type.name === "FEEDBACK") return ["TOKEN", type.size];
  return [mode === "inout" && !type.isPointer ? "COUNTER" : "IN_PLACE", type.size];
}

/** As ILE C's compiler does for a descriptor, a macro gives a function the size of each array that holds a string. */
function functionText([name, { slots, summary }]: [string, CeeProcedure]): string {
  const hasStrings = slots.some(isString);
  const described = slots.map((slot) => {
    const [form, size] = formAndSize(slot);
    return `    {(void *)${local(slot)}, __CEE_${form}, ${USES[slot.mode]}, ${size}, NULL, 0},`;
  });
  const withSizes = slots.map((slot) =>
    isString(slot) ? `${slot.name}, __builtin_object_size(${slot.name}, 1)` : slot.name,
  );
  return [
    `/* ${summary}. */`,
    `static __inline__ void ${hasStrings ? "__" : ""}${name}(${slots.map(parameterText).join(", ")}) {`,
    "  struct __cee_argument __arguments[] = {",
    ...described,
    "  };",
    `  __cee_call("${name}", __arguments, ${slots.length});`,
    "}",
    ...(hasStrings
      ? [`#define ${name}(${slots.map((slot) => slot.name).join(", ")}) __${name}(${withSizes.join(", ")})`]
      : []),
  ].join("\n");
}

export function ceeHeaders(): Header[] {
  const apis = [...Object.values(CEE_FAMILIES), mathApis()].flatMap((family) => Object.entries<CeeProcedure>(family));
  const functions = apis.filter(([, { ileOnly }]) => !ileOnly).map(functionText);
  const call = readFileSync(new URL("leawi-call.h", import.meta.url), "utf8");
  return [
    header("opdesc.h", { describedTypes, descriptors: cSource(DESCRIPTORS) }),
    header("leawi.h", { leawi: cSource([TYPES, call, ...functions].join("\n\n")) }),
  ];
}
