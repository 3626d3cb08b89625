/** Loads a guest's shared library, and calls its functions. */
import type { Address } from "@pase/emulator";
import {
  breadthFirst,
  callGuest,
  type ErrnoName,
  encodeUtf8,
  errnoName,
  type GuestThread,
  type Image,
  isErrno,
  type Module,
  type Task,
} from "@pase/kernel";
import { currentLibraryPath, functionPointer, openLibrary, type Signature } from "@pase/libc";
import { nearest, OptionError } from "../checks.ts";
import type { Environment, LoadOptions } from "../options.ts";
import type { System } from "../system.ts";
import { LibraryProcess } from "./library-process.ts";
import type { SharedLibrary, Signatures } from "./library-types.ts";
import { declare, formOf, ProcessMemory, viewedBytes } from "./values.ts";

interface Opened {
  readonly process: LibraryProcess;
  readonly memory: ProcessMemory;
  readonly descriptors: ReadonlyMap<string, Address>;
}

/** The loader's words for a file that it has passed over for its width. */
const OTHER_WIDTH = /it is (32|64)-bit|it has no (32|64)-bit member/;

/** A function's descriptor begins with the address of its code. */
function isFunction({ memory }: Image, module: Module, value: bigint): boolean {
  const address = memory.addressOf(value);
  return memory.isAccessible(address, memory.pointerSize, false) && module.holdsCode(memory.pointer(address));
}

function descriptorOf({ image }: GuestThread, path: string, module: Module | undefined, name: string): Address {
  const { symbols } = image.modules;
  const found = module ? symbols.findIn(breadthFirst([module]), name) : symbols.findBuiltin(name);
  if (found === undefined) {
    const exported = module?.loader.symbols.filter(({ exported }) => exported).map((symbol) => symbol.name) ?? [];
    const meant = nearest(name, exported);
    throw new OptionError(`load: ${path} does not export ${name}${meant ? `. Did you mean ${meant}?` : ""}`);
  }
  if (found.module && !isFunction(image, found.module, found.value)) {
    throw new OptionError(`load: ${name} in ${path} is a variable, not a function`);
  }
  return image.memory.addressOf(image.builtins.interposed(name, found.value));
}

async function open(process: LibraryProcess, path: string, names: string[], ccsid: number): Promise<Opened> {
  try {
    return await process.request(`loading ${path}`, function* (thread) {
      // Reports then name the library, not the program that holds it.
      thread.process.name = path.slice(path.lastIndexOf("/") + 1);
      const folders = [...currentLibraryPath(thread.image), "."];
      const options = { folders, mayNameMember: true, isGlobal: true, bindsLate: true };
      const module = yield* openLibrary(thread, encodeUtf8(path), options);
      const descriptors = new Map(names.map((name) => [name, descriptorOf(thread, path, module, name)]));
      yield* flushStreams(thread);
      return { process, memory: new ProcessMemory(thread, ccsid), descriptors };
    });
  } catch (error) {
    process.kill();
    await process.exited;
    if (!isErrno(error)) throw error;
    const reason = error.message.replace(/^start\d+ needs .*, which was not found/, "no such library was found");
    throw Object.assign(new Error(`cannot load ${path}: ${reason}`), { code: error.code });
  }
}

const flushStreams = (thread: GuestThread): Task<void> =>
  callGuest(thread, thread.image.builtins.find("fflush") as Address, [0]);

/** Copies of text and bytes last for the call, and what it has put in the bytes is copied back. */
function* invoke(
  thread: GuestThread,
  { memory, descriptors }: Opened,
  name: string,
  { parameters, result }: Signature,
  values: readonly unknown[],
): Task<{ value: unknown; errno: ErrnoName | undefined }> {
  const copies: { address: Address; bytes: Uint8Array | undefined }[] = [];
  const args: Record<string, unknown> = {};
  try {
    for (const [index, [key, type]] of Object.entries(parameters).entries()) {
      const value = values[index];
      args[key] = memory.toGuest(type, value, `${name}: argument ${index + 1}`);
      const isCopied = /address|text/.test(formOf(type)) && value !== null && typeof value !== "number";
      if (isCopied) copies.push({ address: args[key] as Address, bytes: viewedBytes(value) });
    }
    thread.errno = 0;
    const returned = yield* functionPointer(parameters, result).call(thread, descriptors.get(name) as Address, args);
    const outcome = { value: memory.toUser(result, returned), errno: errnoName(thread.errno) };
    for (const { address, bytes } of copies) bytes?.set(memory.readBytes(address, bytes.length));
    yield* flushStreams(thread);
    return outcome;
  } finally {
    if (thread.process.isAlive) for (const { address } of copies) memory.free(address);
  }
}

export async function loadLibrary<S extends Signatures>(
  system: System,
  path: string,
  signatures: S,
  environment: Environment,
  { bits, ...options }: LoadOptions,
): Promise<SharedLibrary<S>> {
  const declared = Object.entries(signatures).map(([name, signature]) => [name, declare(name, signature)] as const);
  const openAs = (width: 32 | 64): Promise<Opened> =>
    open(new LibraryProcess(system, width, environment, options), path, Object.keys(signatures), system.ccsid);
  const opened = await openAs(bits ?? 64).catch((error: Error) => {
    if (bits !== undefined || !OTHER_WIDTH.test(error.message)) throw error;
    return openAs(32).catch((narrow: Error) => Promise.reject(OTHER_WIDTH.test(narrow.message) ? error : narrow));
  });
  const { process, memory } = opened;

  let errno: ErrnoName | undefined;
  const caller =
    (name: string, signature: Signature) =>
    async (...values: unknown[]): Promise<unknown> => {
      const count = Object.keys(signature.parameters).length;
      if (values.length !== count) {
        throw new OptionError(`${name} takes ${count} argument${count === 1 ? "" : "s"}, not ${values.length}`);
      }
      const outcome = await process.request(name, (thread) => invoke(thread, opened, name, signature, values));
      errno = outcome.errno;
      return outcome.value;
    };
  const close: SharedLibrary["close"] = () => {
    // The request is never answered, since the process ends in it.
    process.request("exit", (thread) => callGuest(thread, thread.image.symbolAddress("exit"), [0])).catch(() => {});
    return process.exited;
  };
  const functions = Object.fromEntries(declared.map(([name, signature]) => [name, caller(name, signature)]));
  return {
    functions: functions as unknown as SharedLibrary<S>["functions"],
    memory,
    get errno() {
      return errno;
    },
    get stdout() {
      return process.output("stdout");
    },
    get stderr() {
      return process.output("stderr");
    },
    close,
    async [Symbol.asyncDispose]() {
      await close();
    },
  };
}
