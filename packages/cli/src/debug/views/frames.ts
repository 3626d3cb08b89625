/** How a stack frame, and the code that it is at, are shown. */
import { basename } from "node:path";
import { type Address, disassemble } from "@pase/emulator";
import type { Image, Module } from "@pase/kernel";
import type { CLibraries } from "@pase/libc";
import { printableLine } from "@pase/machine";
import type { Call } from "@pase/runtime";
import type { LineRow } from "@pase/xcoff";
import { Presentation } from "../../trace/c-calls.ts";
import type { Shown } from "../../trace/events.ts";
import { argumentsOf } from "../../trace/ile-events.ts";
import { hex, qualifiedName } from "../../trace/ile-values.ts";
import { Traps } from "../control/traps.ts";
import type { Focus } from "../focus.ts";
import type { Frame, PaseFrame } from "../program/frames.ts";
import { sourceLine } from "../program/source-text.ts";
import { siteOf, symbolsOf } from "../program/symbols.ts";
import { style } from "../screen.ts";
import { Scope } from "../values/scope.ts";
import { showValue } from "../values/show.ts";

const inputsOf = new WeakMap<Call, Record<string, unknown>>();

/** An entry does not keep what it was given. */
export function rememberArguments(call: Call, inputs: Record<string, unknown>): void {
  inputsOf.set(call, inputs);
}

const listed = (args: Shown): string =>
  `(${Object.entries(args)
    .map(([name, text]) => `${printableLine(name)}=${text}`)
    .join(", ")})`;

export const showLine = ({ file, line }: LineRow): string => style.green(`${printableLine(basename(file))}:${line}`);

/** `main+0x1c at hello.c:4` */
export function showAddress(image: Image, address: Address): string {
  const { row } = siteOf(image, address);
  return `${style.yellow(printableLine(image.describe(address)))}${row ? ` at ${showLine(row)}` : ""}`;
}

/** The arguments of a library function are known only on entry, before it has used the registers. */
function libraryArguments({ thread, pc, inner }: PaseFrame, focus: Focus): string {
  const { image, kernel } = thread;
  const code = image.builtins.codeAt(pc);
  const declaration = code?.address === pc ? (kernel.libraries as CLibraries).find(code.name) : undefined;
  if (inner || !focus.isBetweenInstructions || declaration?.kind !== "function") return "";
  return image.withRegistersOf(thread, () => listed(new Presentation(declaration).presentArguments(thread)));
}

function showPaseFrame(frame: PaseFrame, focus: Focus): string {
  const scope = new Scope(frame);
  const { image, site, functions } = scope;
  const { module, code, row } = site;
  if (!module || !row) return style.yellow(printableLine(image.describe(frame.pc))) + libraryArguments(frame, focus);
  const innermost = functions.at(-1);
  const parameters = innermost?.variables.filter(({ isParameter }) => isParameter) ?? [];
  const args = Object.fromEntries(
    parameters.map((each) => [each.name, showValue(image, scope.valueOf(each), { isBrief: true })]),
  );
  const name = functions.length > 1 ? innermost?.name : code?.name;
  const hosts = functions
    .slice(0, -1)
    .reverse()
    .map((each) => `, inlined in ${printableLine(each.name)}`);
  return `${style.yellow(printableLine(name ?? "?"))}${innermost ? listed(args) : ""} at ${showLine(row)}${hosts.join("")}`;
}

export function showFrame(frame: Frame, focus: Focus): string {
  if (frame.side === "pase") return showPaseFrame(frame, focus);
  const { call } = frame;
  const inputs = inputsOf.get(call);
  const args = inputs && call.target.procedure?.slots.length ? listed(argumentsOf(call, inputs)) : "";
  return `${style.cyan(qualifiedName(call.target))}${args} ${style.dim(`[ILE, group ${printableLine(call.group.name)}]`)}`;
}

const marker = (isCurrent: boolean): string => (isCurrent ? style.bold("=>") : "  ");

/** Undefined if the source cannot be found, or is shorter. */
export function showSourceLine(module: Module, file: string, line: number, isCurrent = false): string | undefined {
  const text = sourceLine(module, file, line);
  return text === undefined ? undefined : `${marker(isCurrent)} ${style.dim(String(line).padStart(4))}  ${text}`;
}

export function showInstruction(image: Image, address: Address, isCurrent: boolean): string {
  const word = Traps.of(image).instructionAt(address);
  const { module, linkAddress } = siteOf(image, address);
  const label = (target: bigint): string => image.describe(image.memory.addressOf(target));
  const at = image.memory.valueOf(address);
  const live = (): string =>
    word === undefined ? "(cannot be read)" : disassemble(word, at, { bits: image.bits, label }).text;
  const text = (module && symbolsOf(module).listing.instructionAt(linkAddress)) ?? live();
  return `${marker(isCurrent)} ${style.dim(hex(at))}  ${printableLine(text)}`;
}

/** The line that a frame is at or, failing that or if asked, its instruction. Built-in code has neither. */
export function showCode(frame: Frame, withInstruction = false): string[] {
  if (frame.side === "ile") return [];
  const { image, site } = new Scope(frame);
  const line = site.module && site.row && showSourceLine(site.module, site.row.file, site.row.line, !withInstruction);
  const needsInstruction = withInstruction || (site.module !== undefined && site.row === undefined);
  return [...(line ? [line] : []), ...(needsInstruction ? [showInstruction(image, frame.pc, true)] : [])];
}
