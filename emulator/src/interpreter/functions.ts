/** The functions of the core module, which every process has one instance of. */
import { numbered, SERVICES, type SignatureName } from "../codegen/protocol.ts";

/** What the core asks of the host. */
export const HOST_FUNCTIONS = {
  /** (high, low, size and flags) → `Answer` */
  access: "test3",
  /** (function number) → whether it is done */
  call: "test1",
  /** () → whether to carry on, with a new budget */
  tick: "test0",
  /** (high, low with its `Exit`): the interpreter has spent long on the code that begins there. */
  hot: "tell2",
  /** (site, high, low): an indirect jump or call went somewhere that it may not have gone before. */
  jumped: "tell3",
  runRoutine: "routine",
} satisfies Record<string, SignatureName>;

export const CORE_FUNCTIONS = {
  ...SERVICES,
  run: "test0",
  interpret: "guest",
  /** (the address that an activation began at, instructions interpreted since) */
  warm: "warm",
} satisfies Record<string, SignatureName>;

export type CoreFunction = keyof typeof CORE_FUNCTIONS;

export const Host = numbered(HOST_FUNCTIONS);
export const Core = numbered(CORE_FUNCTIONS, Object.keys(HOST_FUNCTIONS).length);
/** Instruction handlers and intrinsics follow. */
export const FIRST_OTHER_FUNCTION = Object.keys({ ...HOST_FUNCTIONS, ...CORE_FUNCTIONS }).length;
