import type { Address } from "@pase/emulator";
import { ErrnoError } from "../errno.ts";
import type { Region } from "../memory/address-space.ts";
import { PAGE_SIZE } from "../memory/layout.ts";
import { type Task, yieldProcessor } from "../scheduler/task.ts";
import { alignDown, Register, STACK_ALIGNMENT, STACK_FRAME } from "./convention.ts";
import { GuestThread } from "./guest-thread.ts";
import { Image } from "./image.ts";
import { Process } from "./process.ts";
import { HostThread, type Thread } from "./thread.ts";

function createChild(process: Process): Process {
  const { kernel } = process;
  if (kernel.processes.size >= process.limits.get("NPROC").soft) throw new ErrnoError("EAGAIN");
  return new Process(kernel, process.launch, process);
}

/** A `fork` that copies no memory: the child runs `body`, which returns its exit status or calls `exec`. */
export function startChild(parent: Thread | Process, body: (child: Thread) => Task<number>): Process {
  const child = createChild(parent instanceof Process ? parent : parent.process);
  new HostThread(child, body, parent instanceof Process ? undefined : parent);
  return child;
}

/** Copies the process. Returns the child's thread, which goes on at `start` with a result of 0. */
export function* fork(thread: GuestThread, start = thread.cpu.lr): Task<GuestThread> {
  // Leaves translated code, so that every register is where a copy will find it.
  yield* yieldProcessor();
  const { process, memory } = thread;
  if (2 * memory.committedBytes > process.launch.memoryLeftFor(process)) throw new ErrnoError("ENOMEM");
  const child = createChild(process);
  child.image = new Image(child, thread.image);
  return thread.fork(child.image, start);
}

export interface ThreadRequest {
  /** The descriptors of the function to run, and of the one that it returns to with its result as the argument. */
  start: Address;
  finish: Address;
  argument: bigint;
  /** The guest's own stack, or the size of one to map. */
  stack: Region | number;
}

/** Starts another thread in the creator's process. Returns it, and the mappings to release when it has ended. */
export function createThread(creator: GuestThread, request: ThreadRequest): { thread: GuestThread; owned: Region[] } {
  const { image, process, cpu, memory, bits } = creator;
  if (process.threads.size >= process.limits.get("THREADS").soft) throw new ErrnoError("EAGAIN");
  const [code, toc] = [memory.word(request.start), memory.word(request.start + memory.pointerSize)];
  const owned: Region[] = [];
  try {
    const area = image.modules.threadLocals.createArea(image);
    owned.push(area);
    const stack = typeof request.stack === "number" ? mapStack(image, request.stack, owned) : request.stack;
    const stackPointer = alignDown(stack.address + stack.size, STACK_ALIGNMENT) - 2 * STACK_FRAME[bits].minimumSize;
    memory.setPointer(stackPointer, 0);
    const storage = { stack, errno: area.address, threadPointer: area.threadPointer };
    const thread = new GuestThread(image, storage, cpu.save(), creator);
    image.withRegistersOf(thread, () => {
      cpu.pc = code;
      cpu.lr = memory.word(request.finish);
      cpu.setGpr(Register.toc, toc);
      cpu.setGpr(Register.firstArgument, request.argument);
      cpu.setGprAddress(Register.stack, stackPointer);
      if (bits === 64) cpu.setGprAddress(Register.thread, area.threadPointer);
    });
    return { thread, owned };
  } catch (error) {
    for (const { address, size } of owned) image.space.release(address, size);
    throw error instanceof ErrnoError ? new ErrnoError("EAGAIN") : error;
  }
}

const THREAD_STACK_GUARD = 16 * PAGE_SIZE;

function mapStack({ space, memory }: Image, size: number, owned: Region[]): Region {
  const guard = space.reserve(THREAD_STACK_GUARD + size, "write");
  owned.push({ address: guard, size: THREAD_STACK_GUARD + size });
  memory.protect(guard, THREAD_STACK_GUARD, "none");
  return { address: guard + THREAD_STACK_GUARD, size };
}
