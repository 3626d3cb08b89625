import type { Address } from "@pase/emulator";
import { type CodeFunction, type GoFunction, SectionType } from "@pase/xcoff";
import type { Module } from "../loader/module.ts";
import { INSTRUCTION_SIZE, Register, STACK_FRAME } from "../process/convention.ts";
import type { GuestFrame } from "../process/guest-frames.ts";
import type { GuestThread } from "../process/guest-thread.ts";
import { type FrameShape, frameShapes, NO_FRAME, WHOLE_FRAME } from "./prologue.ts";

export interface StackFrame {
  /** The instruction that it runs next. */
  readonly pc: Address;
  /** Whether it is waiting for a call to return, so that it is really at the instruction before `pc`. */
  readonly isCalling: boolean;
  readonly stackPointer: Address;
  /** What the stack pointer was on entry to its function. */
  readonly callerStack: Address;
  /** Where its caller's registers are, as offsets from `callerStack`. Undefined if it keeps none of them, as in Go. */
  readonly saved: FrameShape["saved"] | undefined;
}

interface Position {
  readonly pc: Address;
  readonly stackPointer: Address;
  /** LR, in a function that is not calling another. */
  readonly link?: Address;
}

/** Deep recursion is followed this far, in search of where it began. */
const MOST_FRAMES = 1_000_000;
/** Go's way to call C. It keeps its stack pointer as a back chain, or where the code after the call loads it from. */
const GO_TO_C = "runtime.asmcgocall";
/** The upper half of `ld r1, N(r1)`. */
const LOAD_STACK_POINTER = 0xe821;
/** These begin a stack, or leave one with no way back that the function table describes. */
const GO_STACK_ENDS = /^runtime\.(goexit|mstart|rt0_go|mcall|morestack|systemstack)$/;

const analysed = new WeakMap<CodeFunction, FrameShape[]>();

function shapesOf({ source: { file }, text }: Module, code: CodeFunction): FrameShape[] {
  const start = code.address - text.linkAddress;
  const contents = file.section(SectionType.text)?.contents ?? new Uint8Array();
  const shapes = analysed.get(code) ?? frameShapes(contents.subarray(start, start + code.size), file.width);
  analysed.set(code, shapes);
  return shapes;
}

class Unwinder {
  readonly #thread: GuestThread;
  readonly #returnPoint: Address;
  readonly #entries: Map<Address, GuestFrame>;

  constructor(thread: GuestThread) {
    this.#thread = thread;
    this.#returnPoint = thread.memory.addressOf(thread.image.builtins.returnPoint);
    this.#entries = new Map(thread.frames.all.map((entry) => [entry.stackPointer, entry]));
  }

  /** The frame at a position, and where its caller is. */
  unwind(position: Position): [StackFrame, Position | undefined] {
    const { pc, stackPointer, link } = position;
    const { image, bits } = this.#thread;
    const isCalling = link === undefined;
    const at = isCalling ? pc - INSTRUCTION_SIZE : pc;
    const module = image.modules.holding(at);
    const code = module?.functionAt(at);
    if (module && code?.go) return this.#unwindGo(position, code.go, module.linkAddressOf(at));
    const { size, isLinkSaved, saved } = this.#shapeAt(at, module, code);
    const callerStack = size === 0 ? stackPointer : this.#load(stackPointer);
    const target = isLinkSaved || isCalling ? this.#load(callerStack + STACK_FRAME[bits].savedLink) : link;
    const isStuck = callerStack === 0 || (isCalling && callerStack === stackPointer);
    return [
      { pc, isCalling, stackPointer, callerStack, saved },
      isStuck ? undefined : this.#returningTo(target, callerStack),
    ];
  }

  /** Go keeps no back chain. Its table gives the size of a frame, whose first word is the return address. */
  #unwindGo({ pc, stackPointer, link }: Position, go: GoFunction, at: number): [StackFrame, Position | undefined] {
    const isCalling = link === undefined;
    let [base, size] = [stackPointer, go.frameSizeAt(at)];
    if (isCalling && go.name === GO_TO_C) {
      const { memory } = this.#thread;
      const restore = memory.isAccessible(pc + INSTRUCTION_SIZE, 4, false) ? memory.u32(pc + INSTRUCTION_SIZE) : 0;
      base = this.#load(stackPointer + (restore >>> 16 === LOAD_STACK_POINTER ? restore & 0xffff : 0));
      size = go.frameSizes.find(({ value }) => value > 0)?.value ?? 0;
    }
    const frame = { pc, isCalling, stackPointer: base, callerStack: base + size, saved: undefined };
    const target = size > 0 ? this.#load(base) : link;
    return [frame, GO_STACK_ENDS.test(go.name) ? undefined : this.#returningTo(target, frame.callerStack)];
  }

  #shapeAt(at: Address, module: Module | undefined, code: CodeFunction | undefined): FrameShape {
    const { image, memory, bits } = this.#thread;
    if (module) return (code && shapesOf(module, code)[(module.linkAddressOf(at) - code.address) >> 2]) ?? WHOLE_FRAME;
    const builtin = image.builtins.codeAt(at);
    return builtin
      ? frameShapes(memory.peek(builtin.address, builtin.size), bits)[(at - builtin.address) >> 2]
      : NO_FRAME;
  }

  /** Where the host entered the guest, the stack goes on from where the host was called or the signal came. */
  #returningTo(pc: Address | undefined, stackPointer: Address): Position | undefined {
    const { image, memory } = this.#thread;
    if (pc === undefined) return undefined;
    // A thread's first function returns to the start of `pthread_exit`, which has not called it.
    const isAfterCall = image.modules.holding(pc) || (image.builtins.codeAt(pc)?.address ?? pc) < pc;
    if (pc !== this.#returnPoint) return isAfterCall ? { pc, stackPointer } : undefined;
    const entry = this.#entries.get(stackPointer);
    this.#entries.delete(stackPointer);
    return (
      entry && {
        pc: memory.addressOf(entry.pc),
        link: memory.addressOf(entry.link),
        stackPointer: this.#load(stackPointer),
      }
    );
  }

  #load(address: Address): Address {
    const { memory } = this.#thread;
    return memory.isAccessible(address, memory.pointerSize, false) ? memory.pointer(address) : 0;
  }
}

/** The frames of the thread whose registers the processor holds, innermost first. */
export function* stackFrames(thread: GuestThread): Generator<StackFrame> {
  const { cpu, memory } = thread;
  const unwinder = new Unwinder(thread);
  let position: Position | undefined = {
    pc: memory.addressOf(cpu.pc),
    link: memory.addressOf(cpu.lr),
    stackPointer: cpu.gprAddress(Register.stack),
  };
  for (let count = 0; position && count < MOST_FRAMES; count++) {
    const [frame, caller]: [StackFrame, Position | undefined] = unwinder.unwind(position);
    yield frame;
    position = caller;
  }
}
