import type { Address } from "@pase/emulator";
import {
  awaitHost,
  type ByteString,
  breadthFirst,
  decodeUtf8,
  encodeUtf8,
  type GuestThread,
  type Image,
  isErrno,
  LinkError,
  type Local,
  type Module,
  type Task,
  type Thread,
} from "@pase/kernel";
import {
  cConstants,
  cFunction,
  charPointer,
  constCharPointer,
  constVoidPointer,
  cString,
  cStruct,
  flagsOf,
  int,
  opaquePointer,
  optionalString,
  pointerTo,
  setsErrno,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { constantString } from "../locale/current.ts";
import { closeLibrary, currentLibraryPath, openLibrary } from "./opening.ts";

export const openFlags = cConstants({
  RTLD_NOW: 0x2,
  RTLD_LAZY: 0x4,
  RTLD_GLOBAL: 0x1_0000,
  RTLD_NOAUTODEFER: 0x2_0000,
  RTLD_MEMBER: 0x4_0000,
  RTLD_LOCAL: 0x8_0000,
});
const { RTLD_NOW, RTLD_LAZY, RTLD_GLOBAL, RTLD_NOAUTODEFER, RTLD_MEMBER } = openFlags.values;

const Special = { RTLD_DEFAULT: -1n, RTLD_MYSELF: -2n, RTLD_NEXT: -3n };

export const specialHandles = cConstants(
  Object.fromEntries(Object.entries(Special).map(([name, value]) => [name, `((void *)${value})`])),
);

/** What a handle stands for: a library, the system's libraries, or all that is global. */
type Scope = Module | "system" | "global";

/** As on AIX, each `dlopen` gives a new small number. */
const HANDLES: Local<Image, { open: Map<bigint, Scope>; last: bigint }> = {
  create: () => ({ open: new Map(), last: 0n }),
  fork: ({ open, last }) => ({ open: new Map(open), last }),
};

/** The thread's last failure that `dlerror` has not given yet, and the text that it gave last. */
const FAILURE: Local<Thread, { message?: string; text: Address }> = {
  create: () => ({ text: 0 }),
  fork: (failure) => ({ ...failure }),
};

function* keepingMessage<T>(thread: GuestThread, work: Task<T>): Task<T> {
  try {
    return yield* work;
  } catch (error) {
    if (isErrno(error)) thread.local(FAILURE).message = error.message;
    throw error;
  }
}

function scopeOf({ image }: GuestThread, handle: bigint): Scope {
  const scope = image.local(HANDLES).open.get(handle);
  if (scope === undefined)
    throw new LinkError(`0x${handle.toString(16)} is not the handle of an open library`, "EINVAL");
  return scope;
}

function* open(thread: GuestThread, name: ByteString | undefined, flags: number): Task<bigint> {
  const { image } = thread;
  if (!(flags & (RTLD_NOW | RTLD_LAZY))) throw new LinkError("dlopen needs RTLD_NOW or RTLD_LAZY", "EINVAL");
  const options = {
    folders: currentLibraryPath(image),
    mayNameMember: (flags & RTLD_MEMBER) !== 0,
    isGlobal: (flags & RTLD_GLOBAL) !== 0,
    bindsLate: !(flags & RTLD_NOAUTODEFER),
  };
  const scope = name ? ((yield* openLibrary(thread, name, options)) ?? "system") : "global";
  const handles = image.local(HANDLES);
  handles.open.set(++handles.last, scope);
  return handles.last;
}

export const dlopen = cFunction(
  { name: optionalString, flags: flagsOf(int, openFlags) },
  setsErrno(opaquePointer),
  (thread, { name, flags }) => keepingMessage(thread, open(thread, name, flags)),
  { note: "RTLD_LAZY binds as early as RTLD_NOW does." },
);

function* close(thread: GuestThread, handle: bigint): Task<number> {
  const scope = scopeOf(thread, handle);
  thread.image.local(HANDLES).open.delete(handle);
  if (typeof scope === "object") yield* closeLibrary(thread, scope);
  return 0;
}

export const dlclose = cFunction(
  { handle: opaquePointer },
  setsErrno(int),
  (thread, { handle }) => keepingMessage(thread, close(thread, handle)),
  { note: "It calls the `atexit` routines of the libraries that it unloads." },
);

/** The modules that `dlsym` searches before the system's libraries, and what a message calls them. */
function searchOrder(thread: GuestThread, handle: bigint): [modules: Module[], description: string] {
  const { image, cpu, memory, bits } = thread;
  const { modules } = image;
  const special = BigInt.asIntN(bits, handle);
  if (special === Special.RTLD_MYSELF || special === Special.RTLD_NEXT) {
    const caller = modules.holding(memory.addressOf(cpu.lr)) ?? modules.program;
    const visible = new Set([...modules.global, ...breadthFirst([caller])]);
    const later = modules.all.slice(modules.all.indexOf(caller) + (special === Special.RTLD_NEXT ? 1 : 0));
    return [later.filter((module) => visible.has(module)), `the modules from ${caller.name} on`];
  }
  const scope = special === Special.RTLD_DEFAULT ? "global" : scopeOf(thread, handle);
  if (scope === "global") return [modules.global, `${modules.program.name} or its global libraries`];
  return scope === "system"
    ? [[], "the system's libraries"]
    : [breadthFirst([scope]), `${scope.name} or its libraries`];
}

function* lookUp(thread: GuestThread, handle: bigint, name: string): Task<bigint> {
  const { image, kernel, memory, storage } = thread;
  const { symbols } = image.modules;
  const [modules, description] = searchOrder(thread, handle);
  const own = symbols.findIn(modules, name);
  const preparing = own ? undefined : kernel.libraries.prepare?.([name]);
  if (preparing) yield* awaitHost(preparing, "loading a built-in library");
  const found = own ?? symbols.findBuiltin(name);
  if (found === undefined) throw new LinkError(`${name} is not exported by ${description}`, "ENOSYS");
  return found.isThreadLocal
    ? BigInt.asUintN(memory.bits, memory.valueOf(storage.threadPointer) + found.value)
    : image.builtins.interposed(name, found.value);
}

export const dlsym = cFunction(
  { handle: opaquePointer, name: cString },
  setsErrno(opaquePointer),
  (thread, { handle, name }) => keepingMessage(thread, lookUp(thread, handle, decodeUtf8(name))),
);

export const dlerror = cFunction(
  {},
  setsErrno(charPointer),
  (thread) => {
    const failure = thread.local(FAILURE);
    if (failure.message === undefined) return 0;
    const text = encodeUtf8(failure.message);
    const heap = heapOf(thread.image);
    const earlier = failure.text;
    failure.text = heap.allocate(text.length + 1);
    failure.message = undefined;
    if (earlier !== 0) heap.free(earlier);
    writeString(thread.memory, failure.text, text);
    return failure.text;
  },
  { note: "The messages are the project's own, and each thread has its own last one." },
);

export const Dl_info = cStruct("Dl_info", {
  dli_fname: constCharPointer,
  dli_fbase: voidPointer,
  dli_sname: constCharPointer,
  dli_saddr: voidPointer,
});

/** A function is known by its code or by its descriptor, and a variable by the nearest export at or before it. */
function symbolAt(
  { memory }: GuestThread,
  module: Module,
  address: Address,
): { name: string; address: Address } | undefined {
  const code = module.holdsCode(address) ? module.functionAt(address) : undefined;
  if (code) return { name: code.name, address: module.textAddress(code.address) };
  const exports = module.loader.symbols.filter(
    (symbol) => symbol.exported && !symbol.imported && !module.isThreadLocal(symbol),
  );
  return exports
    .map((symbol) => ({ name: symbol.name, address: memory.addressOf(module.valueOfSymbol(symbol)) }))
    .filter((symbol) => symbol.address <= address && module.holdsCode(symbol.address) === module.holdsCode(address))
    .sort((first, second) => second.address - first.address)[0];
}

export const dladdr = cFunction(
  { address: constVoidPointer, info: pointerTo(Dl_info) },
  int,
  (thread, { address, info }) => {
    const { image, memory } = thread;
    const module = image.modules.owning(address);
    if (module === undefined) return 0;
    const { path, member } = module.source;
    const symbol = symbolAt(thread, module, address);
    Dl_info.store(memory, info, {
      dli_fname: constantString(image, member ? `${path}(${encodeUtf8(member)})` : path),
      dli_fbase: module.origin,
      dli_sname: symbol && constantString(image, encodeUtf8(symbol.name)),
      dli_saddr: symbol?.address,
    });
    return 1;
  },
  { note: "AIX has no such function, so a program that is meant for a real system should use `loadquery`." },
);
