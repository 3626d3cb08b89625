/** The registers of a stack frame, as values. */
import type { Cpu } from "@pase/emulator";
import { Register } from "@pase/kernel";
import { pointerType, type SourceType, VOID } from "@pase/xcoff";
import { Mistake } from "../mistake.ts";
import { homeOf, type PaseFrame, REGISTER_COUNT } from "../program/frames.ts";
import { constant, DOUBLE, fromBytes, inMemory, toBytes, unsignedType, type Value } from "./value.ts";

const ALIASES: Readonly<Record<string, string>> = { sp: "r1", toc: "r2" };
export const CODE: SourceType = { kind: "function", name: "function", size: 0 };

export function lost(type: SourceType): Value {
  return {
    type,
    read() {
      throw new Mistake("It is optimised out.");
    },
  };
}

function inProcessor(
  { thread }: PaseFrame,
  type: SourceType,
  get: (cpu: Cpu) => bigint,
  set: (cpu: Cpu, value: bigint) => void,
): Value {
  const { image, cpu } = thread;
  return {
    type,
    read: () =>
      toBytes(
        image.withRegistersOf(thread, () => get(cpu)),
        type.size,
      ),
    write: (bytes) => image.withRegistersOf(thread, () => set(cpu, fromBytes(bytes))),
  };
}

/** @param number 0 to 31 for the general registers, and 32 to 63 for the floating-point ones */
export function numberedRegister(frame: PaseFrame, number: number): Value {
  const { image, memory } = frame.thread;
  const isFloat = number >= REGISTER_COUNT;
  const type: SourceType = isFloat
    ? DOUBLE
    : { kind: "integer", name: "long", size: memory.pointerSize, isSigned: true };
  if (number === Register.stack && frame.inner) return constant(type, memory.valueOf(frame.stackPointer));
  const home = number < 2 * REGISTER_COUNT ? homeOf(frame, number) : undefined;
  if (home === undefined) return lost(type);
  if (home !== "processor") return { ...inMemory(image, type, memory.valueOf(home)), address: undefined };
  const n = number % REGISTER_COUNT;
  return isFloat
    ? inProcessor(
        frame,
        type,
        (cpu) => cpu.fprBits(n),
        (cpu, value) => cpu.setFprBits(n, value),
      )
    : inProcessor(
        frame,
        type,
        (cpu) => cpu.gpr(n),
        (cpu, value) => cpu.setGpr(n, value),
      );
}

export function namedRegister(frame: PaseFrame, spelled: string): Value {
  const { memory } = frame.thread;
  const name = Object.hasOwn(ALIASES, spelled) ? ALIASES[spelled] : spelled;
  const [, bank, digits] = /^(r|f|v|vs)(\d+)$/.exec(name) ?? [];
  const n = Number(digits);
  if ((bank === "r" || bank === "f") && n < REGISTER_COUNT) {
    const value = numberedRegister(frame, bank === "f" ? REGISTER_COUNT + n : n);
    return name === spelled ? value : { ...value, type: pointerType(memory.pointerSize, VOID) };
  }
  if (n < (bank === "vs" ? 2 : 1) * REGISTER_COUNT) {
    const index = bank === "v" ? REGISTER_COUNT + n : n;
    return inProcessor(
      frame,
      unsignedType(16),
      (cpu) => cpu.vsr(index),
      (cpu, value) => cpu.setVsr(index, value),
    );
  }
  const codePointer = pointerType(memory.pointerSize, CODE);
  if (name === "pc" && frame.inner) return constant(codePointer, memory.valueOf(frame.pc));
  if (name === "pc" || name === "lr" || name === "ctr") {
    const type = name === "ctr" ? unsignedType(memory.pointerSize) : codePointer;
    return inProcessor(
      frame,
      type,
      (cpu) => cpu[name],
      (cpu, value) => Reflect.set(cpu, name, value),
    );
  }
  if (name === "cr" || name === "xer" || name === "fpscr")
    return inProcessor(
      frame,
      unsignedType(4),
      (cpu) => BigInt(cpu[name]),
      (cpu, value) => Reflect.set(cpu, name, Number(value)),
    );
  throw new Mistake(`There is no register $${spelled}.`);
}
