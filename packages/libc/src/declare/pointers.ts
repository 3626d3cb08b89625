import type { Address, Memory } from "@pase/emulator";
import { type ByteString, byteString, bytesOf, ErrnoError } from "@pase/kernel";
import { quote } from "./quote.ts";
import { char, cVoid, exactUlong, pointerSize } from "./scalars.ts";
import { type CType, decoded, shownAs, spelled } from "./type.ts";

/** A trace shows this much of a string or buffer. */
const SHOWN_BYTES = 64;
export const SHOWN_ELEMENTS = 8;

export function showAddress(address: Address, memory: Memory): string {
  return address === 0 ? "NULL" : `0x${memory.valueOf(address).toString(16)}`;
}

export const voidPointer: CType<Address> = {
  passing: "general",
  role: "pointer",
  failure: 0,
  declare: (name) => `void *${name}`,
  size: pointerSize,
  alignment: pointerSize,
  load: (memory, address) => memory.pointer(address),
  store: (memory, address, value) => memory.setPointer(address, value),
  fromRegister: (cpu, n) => cpu.gprAddress(n),
  toRegister: (cpu, n, value) => cpu.setGprAddress(n, value),
  show: showAddress,
};

function showTarget(target: CType, address: Address, memory: Memory): string {
  const size = target.size(memory.bits);
  if (address === 0 || size === 0 || !memory.isAccessible(address, size, false)) return showAddress(address, memory);
  if (target.role === "string") return showAddress(address, memory);
  const shown = target.show(target.load(memory, address), memory);
  return target.role === "aggregate" ? shown : `[${shown}]`;
}

/** `T *`, as an address. A trace shows what it points to once the call has succeeded. */
export function pointerTo(target: CType): CType<Address> {
  return {
    ...voidPointer,
    target,
    uses: [target],
    declare: (name, bits) => target.declare(target.length === undefined ? `*${name}` : `(*${name})`, bits),
    show: (address, memory, siblings) =>
      siblings && "result" in siblings ? showTarget(target, address, memory) : showAddress(address, memory),
  };
}

/** `const T *`, as an address. */
export function constPointerTo(target: CType): CType<Address> {
  const isPointer = target.role === "pointer" || target.role === "string";
  return {
    ...voidPointer,
    target,
    uses: [target],
    declare: (name, bits) =>
      isPointer ? target.declare(`const *${name}`, bits) : `const ${target.declare(`*${name}`, bits)}`,
    show: (address, memory) => showTarget(target, address, memory),
  };
}

/** `T *` to as many elements as `count` says, which is a number or the name of a parameter. */
export function pointerToMany(target: CType, count: number | string): CType<Address> {
  return shownAs(pointerTo(target), (address, memory, siblings) => {
    const length = typeof count === "number" ? count : Number(siblings?.[count]);
    if (address === 0 || !(siblings && "result" in siblings)) return showAddress(address, memory);
    const shown = Array.from({ length: Math.min(length, SHOWN_ELEMENTS) }, (_, index) =>
      target.show(target.load(memory, address + index * target.size(memory.bits)), memory),
    );
    return `[${shown.join(", ")}${length > SHOWN_ELEMENTS ? ", ..." : ""}]`;
  });
}

export const constVoidPointer = constPointerTo(cVoid);

/** A pointer with any spelling, such as a struct that is still being declared: `pointerSpelled("struct addrinfo *")`. */
export function pointerSpelled(spelling: string): CType<Address> {
  return { ...voidPointer, declare: (name) => `${spelling}${name}` };
}

/** A `void *` that the library only keeps or hands on, so that every bit must survive. */
export const opaquePointer: CType<bigint> = {
  ...exactUlong,
  role: "opaque",
  failure: 0n,
  declare: voidPointer.declare,
  show: (value) => (value === 0n ? "NULL" : `0x${value.toString(16)}`),
};

export function showBytes(address: Address, length: number, memory: Memory): string {
  const shown = Math.min(length, SHOWN_BYTES);
  if (address === 0 || !memory.isAccessible(address, shown, false)) return showAddress(address, memory);
  return quote(byteString(memory.read(address, shown))) + (length > shown ? "..." : "");
}

function showText(address: Address, memory: Memory): string {
  let length = 0;
  while (length <= SHOWN_BYTES && memory.isAccessible(address + length, 1, false) && memory.u8(address + length)) {
    length++;
  }
  return memory.isAccessible(address, 1, false) ? showBytes(address, length, memory) : showAddress(address, memory);
}

/** `char *` and `const char *`, as addresses. */
export const charPointer = shownAs(pointerTo(char), (address, memory, siblings) =>
  siblings && "result" in siblings ? showText(address, memory) : showAddress(address, memory),
);
export const constCharPointer = shownAs(constPointerTo(char), showText);

/** `const void *`, of which a trace shows as many bytes as the parameter named `count` says. */
export function inputBuffer(count: string): CType<Address> {
  return shownAs(constVoidPointer, (address, memory, siblings) =>
    showBytes(address, Number(siblings?.[count] ?? 0), memory),
  );
}

/** `void *`, of which a trace shows as many bytes as the result says. */
export const outputBuffer = shownAs(voidPointer, (address, memory, siblings) =>
  typeof siblings?.result === "number" ? showBytes(address, siblings.result, memory) : showAddress(address, memory),
);

/** JavaScript's strings can be only about twice as long. */
const LONGEST_STRING = 1 << 28;

/** Strings up to this length cross without an array being made for them. */
const SHORT = 256;
const scratch = new Uint8Array(SHORT);
/** The short strings last read, by a hash of their addresses. Most are formats, which are read again and again. */
const recent = new Array<ByteString>(256).fill("");

export function readString(memory: Memory, address: Address, limit = LONGEST_STRING): ByteString {
  const most = Math.min(limit, LONGEST_STRING);
  const found = memory.indexOf(address, 0, most);
  const length = found < 0 ? most : found;
  if (length === LONGEST_STRING) throw new ErrnoError("ENOMEM", "a string is longer than 256 MiB");
  if (length > SHORT) return byteString(memory.read(address, length));
  memory.readInto(address, scratch, 0, length);
  const slot = (address ^ (address >>> 8)) & (recent.length - 1);
  let isSame = recent[slot].length === length;
  for (let index = 0, text = recent[slot]; isSame && index < length; index++)
    isSame = text.charCodeAt(index) === scratch[index];
  if (!isSame) recent[slot] = byteString(scratch.subarray(0, length));
  return recent[slot];
}

export function writeBytes(memory: Memory, address: Address, text: ByteString): void {
  const { length } = text;
  if (length <= SHORT) for (let index = 0; index < length; index++) scratch[index] = text.charCodeAt(index);
  memory.write(address, length <= SHORT ? scratch : bytesOf(text), 0, length);
}

/** Stores `text` and a NUL after it. */
export function writeString(memory: Memory, address: Address, text: ByteString): void {
  writeBytes(memory, address, text);
  memory.setU8(address + text.length, 0);
}

const showString = (text: ByteString | undefined): string => (text === undefined ? "NULL" : quote(text));

/** A `const char *` that is read before the body runs. Page zero is readable on AIX, so NULL reads as "". */
export const cString: CType<ByteString, Address> = {
  ...decoded(constCharPointer, (address, memory) => readString(memory, address), showString),
  role: "string",
};

/** As `cString`, where NULL has a meaning of its own. */
export const optionalString: CType<ByteString | undefined, Address> = {
  ...decoded(constCharPointer, (address, memory) => (address ? readString(memory, address) : undefined), showString),
  role: "string",
};

/** The pointers of a list that ends in NULL, such as `argv`. */
export function readPointerList(memory: Memory, list: Address): Address[] {
  const pointers: Address[] = [];
  for (let at = list; list !== 0 && memory.pointer(at) !== 0; at += memory.pointerSize) {
    pointers.push(memory.pointer(at));
  }
  return pointers;
}

/** `char *const argv[]`, read before the body runs. */
export const stringList: CType<ByteString[], Address> = {
  ...decoded(
    constPointerTo(charPointer),
    (list, memory) => readPointerList(memory, list).map((address) => readString(memory, address)),
    (strings) => `[${strings.map(quote).join(", ")}]`,
  ),
  role: "string",
};

/** `char *const envp[]`. A trace only counts it, since it may hold the host's secrets. */
export const variableList = shownAs(
  stringList,
  ({ length }) => `[${length} ${length === 1 ? "variable" : "variables"}]`,
);

/** A struct whose members no header shows, to point at: `pointerTo(incomplete("struct _dir"))`. */
export function incomplete(name: string): CType {
  return { ...cVoid, declare: spelled(name), definition: { name, text: () => `${name};`, uses: [] } };
}
