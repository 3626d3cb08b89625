import type { Address } from "@pase/emulator";
import { FormatError } from "@pase/xcoff";
import { type ByteString, bytesOf } from "../byte-string.ts";
import { ErrnoError } from "../errno.ts";
import type { Region } from "../memory/address-space.ts";
import { PAGE_SIZE } from "../memory/layout.ts";
import { alignDown, Register, STACK_ALIGNMENT, STACK_FRAME } from "../process/convention.ts";
import type { ThreadStorage } from "../process/guest-thread.ts";
import type { Image } from "../process/image.ts";

/** The block that r18 points to in a 64-bit program. All that is known of it is one pointer, to where crt0 stores. */
export const LOADER_BLOCK = { size: 512, startupPointer: 288, startupData: 24 } as const;

/** Where start-up code finds argc, with argv and envp in the next two registers. */
const ARGUMENT_COUNT_REGISTER = { 32: 3, 64: 14 } as const;
const LOADER_BLOCK_REGISTER = 18;
const INIT_ROUTINE_REGISTER = 19;
/** The old 32-bit start-up code skips `__mod_init` unless this differs from r30. */
const NEW_LOADER_REGISTER = 31;

/** Copies the strings to the top of the stack, and below them argv, with envp directly after it. Returns argv. */
function pushArguments({ memory }: Image, stack: Region, lists: readonly (readonly ByteString[])[]): Address {
  const text = bytesOf(lists.flatMap((list) => list.map((entry) => `${entry}\0`)).join(""));
  const slots = lists.reduce((count, list) => count + list.length + 1, 0);
  let string = stack.address + stack.size - PAGE_SIZE - text.length;
  const vector = alignDown(string - slots * memory.pointerSize, STACK_ALIGNMENT);
  if (vector - stack.address < stack.size / 4) throw new ErrnoError("E2BIG");
  memory.write(string, text);
  let slot = vector;
  for (const list of lists) {
    for (const entry of list) {
      memory.setPointer(slot, string);
      string += entry.length + 1;
      slot += memory.pointerSize;
    }
    slot += memory.pointerSize;
  }
  return vector;
}

/** Sets the stack and registers as AIX's `exec` leaves them. */
export function prepareEntry(
  image: Image,
  stack: Region,
  argv: readonly ByteString[],
  environment: readonly ByteString[],
): ThreadStorage {
  const { cpu, memory, bits, modules } = image;
  const descriptor = modules.program.entry;
  if (descriptor === undefined) throw new FormatError("it has no entry point");
  cpu.pc = memory.word(descriptor);
  cpu.setGpr(Register.toc, memory.word(descriptor + memory.pointerSize));

  const vector = pushArguments(image, stack, [argv, environment]);
  const envp = vector + (argv.length + 1) * memory.pointerSize;
  memory.setPointer(image.symbolAddress("environ"), envp);
  cpu.setGprAddress(Register.stack, vector - 2 * STACK_FRAME[bits].minimumSize);
  cpu.setGprNumber(ARGUMENT_COUNT_REGISTER[bits], argv.length);
  cpu.setGprAddress(ARGUMENT_COUNT_REGISTER[bits] + 1, vector);
  cpu.setGprAddress(ARGUMENT_COUNT_REGISTER[bits] + 2, envp);

  const { threadPointer } = modules.threadLocals.createArea(image);
  if (bits === 32) {
    cpu.setGprNumber(NEW_LOADER_REGISTER, 1);
  } else {
    const block = image.allocate(LOADER_BLOCK.size);
    memory.setPointer(block + LOADER_BLOCK.startupPointer, image.allocate(LOADER_BLOCK.size));
    cpu.setGprAddress(LOADER_BLOCK_REGISTER, block);
    cpu.setGprAddress(INIT_ROUTINE_REGISTER, image.symbolAddress("__mod_init"));
    cpu.setGprAddress(Register.thread, threadPointer);
  }
  return { stack, threadPointer, errno: image.symbolAddress("errno") };
}
