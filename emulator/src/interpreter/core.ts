import type { SERVICES } from "../codegen/protocol.ts";
import type { Backing } from "../memory/backing.ts";
import { coreImage } from "./core-image.ts";

/** What the core asks of the host; see `HOST_FUNCTIONS`. */
export interface CoreHost {
  access(high: number, low: number, how: number): number;
  call(index: number): number;
  tick(): number;
  hot(high: number, low: number): void;
  jumped(site: number, high: number, low: number): void;
  runRoutine(index: number, a: number, b: number, c: number, d: number, e: number, f: number): void;
}

export type GuestFunction = (address: bigint, depth: number) => bigint;

export interface CoreExports extends Record<keyof typeof SERVICES, WebAssembly.ExportValue> {
  readonly enter: GuestFunction;
  readonly run: () => number;
  readonly table: WebAssembly.Table;
}

const modules = new Map<number, WebAssembly.Module>();

/** The interpreter and the services that units call, running in one process's memory. */
export function instantiateCore(backing: Backing, host: CoreHost): CoreExports {
  const module = modules.get(backing.bits) ?? new WebAssembly.Module(coreImage(backing.bits));
  modules.set(backing.bits, module);
  return new WebAssembly.Instance(module, { env: { ...host, memory: backing.wasm } }).exports as unknown as CoreExports;
}
