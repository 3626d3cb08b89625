/** Utilities that pass on all or part of their input, or measure it. */
import {
  type ByteString,
  byteString,
  identityOf,
  O_APPEND,
  O_CREAT,
  O_RDONLY,
  O_TRUNC,
  O_WRONLY,
  type Task,
} from "@pase/kernel";
import { Failure } from "../failure.ts";
import { type Invocation, parseCount, type Utility } from "../invocation.ts";
import { checkSize, copyStream, forEachChunk, readChunk, STDIN, STDOUT, writeBytes } from "../streams.ts";
import { Lines } from "./lines.ts";

export const cat: Utility = (call) => {
  const [{ files }, isNumbered] = [call, call.options("nu").has("n")];
  let number = 0;
  return call.forEachInput(function* (fd, path) {
    const [input, output] = [files.statusOf(fd), files.statusOf(STDOUT)];
    if (input.type === "file" && input.size > 0 && identityOf(input) === identityOf(output))
      yield* call.complain(`${path}: it is the output too`);
    else if (isNumbered)
      yield* new Lines(call, fd).each((line) => call.queue(`${String(++number).padStart(6)}\t${line}\n`));
    else yield* copyStream(files, fd, STDOUT);
  });
};

export const tee: Utility = function* (call) {
  const { files } = call;
  const flags = O_WRONLY | O_CREAT | (call.options("a").has("a") ? O_APPEND : O_TRUNC);
  const outputs = new Map([[STDOUT, "standard output"]]);
  yield* call.forEach(call.args, function* (path) {
    outputs.set(yield* files.open(path, flags), path);
  });
  yield* forEachChunk(files, STDIN, function* (chunk) {
    for (const [fd, path] of outputs) {
      const isWritten = yield* call.attempt(path, function* () {
        yield* writeBytes(files, fd, chunk);
        return true;
      });
      if (!isWritten) outputs.delete(fd);
    }
  });
};

/** The amount that `head` or `tail` is asked for, in the old form (`-5`) or the new. */
function takeAmount(call: Invocation): { amount: ByteString; inBytes: boolean } {
  if (/^[-+]\d+$/.test(call.args[0] ?? "")) call.args.unshift("-n", (call.args.shift() ?? "").replace("-", ""));
  const [letter, amount] = [...call.options("c:n:")].at(-1) ?? ["n", "10"];
  return { amount, inBytes: letter === "c" };
}

function forEachHeaded(call: Invocation, work: (fd: number) => Task<void>): Task<void> {
  let gap = "";
  return call.forEachInput(function* (fd, path) {
    if (call.args.length > 1) yield* call.print(`${gap}==> ${path} <==\n`);
    gap = "\n";
    yield* work(fd);
  });
}

export const head: Utility = (call) => {
  const { amount, inBytes } = takeAmount(call);
  const count = parseCount(amount);
  return forEachHeaded(call, function* (fd) {
    const lines = new Lines(call, fd);
    for (let left = count; left > 0; ) {
      const part = inBytes ? byteString(yield* readChunk(call.files, fd, left)) : yield* lines.next();
      if (part === "") break;
      if (inBytes) yield* call.print(part);
      else call.queue(part);
      left -= inBytes ? part.length : 1;
    }
    lines.giveBack();
  });
};

export const tail: Utility = (call) => {
  const { amount, inBytes } = takeAmount(call);
  const count = parseCount(amount.replace(/^[-+]/, ""));
  const sizeOf = (line: ByteString): number => (inBytes ? line.length : 1);
  return forEachHeaded(call, function* (fd) {
    const lines = new Lines(call, fd);
    const kept = new Map<number, ByteString>();
    let [oldest, size, bytes, unwanted] = [0, 0, 0, count - 1];
    for (let line = yield* lines.next(); line !== ""; line = yield* lines.next()) {
      if (amount.startsWith("+")) {
        if (unwanted < sizeOf(line)) call.queue(line.slice(Math.max(unwanted, 0)));
        unwanted -= sizeOf(line);
        continue;
      }
      kept.set(oldest + kept.size, line);
      size += sizeOf(line);
      bytes += line.length;
      for (let first = kept.get(oldest); first && size - sizeOf(first) >= count; first = kept.get(oldest)) {
        kept.delete(oldest++);
        size -= sizeOf(first);
        bytes -= first.length;
      }
      checkSize(bytes, "the tail");
    }
    yield* call.print([...kept.values()].join("").slice(Math.max(size - count, 0)));
  });
};

const isWhiteSpace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isContinuation = (byte: number): boolean => byte >> 6 === 2;

/** As on AIX, each count takes eight columns. */
export const wc: Utility = function* (call) {
  const options = call.options("lwmc");
  const shown =
    options.size === 0
      ? (["l", "w", "c"] as const)
      : (["l", "w", "m", "c"] as const).filter((letter) => options.has(letter));
  const total = { l: 0, w: 0, m: 0, c: 0 };
  const report = (counts: typeof total, name: ByteString): Task<void> =>
    call.printLines([
      shown.map((letter) => ` ${String(counts[letter]).padStart(7)}`).join("") +
        (call.args.length > 0 ? ` ${name}` : ""),
    ]);
  yield* call.forEachInput(function* (fd, path) {
    const counts = { l: 0, w: 0, m: 0, c: 0 };
    let inWord = false;
    yield* forEachChunk(call.files, fd, (chunk) => {
      counts.c += chunk.length;
      for (const byte of chunk) {
        if (byte === 0x0a) counts.l++;
        if (!isContinuation(byte)) counts.m++;
        if (!inWord && !isWhiteSpace(byte)) counts.w++;
        inWord = !isWhiteSpace(byte);
      }
    });
    for (const letter of shown) total[letter] += counts[letter];
    yield* report(counts, path);
  });
  if (call.args.length > 1) yield* report(total, "total");
};

/** `1,3-5,7-`, as a test of positions that count from 0. */
function parsePositions(list: ByteString): (_: unknown, index: number) => boolean {
  const ranges = list.split(/[, ]/).map((range) => {
    const [, first, last = first] = /^(?=-?\d)([1-9]\d*)?(?:-(\d*))?$/.exec(range) ?? [];
    if (last === undefined) throw new Failure(`${list}: not a list such as 1,3-5`, 1);
    return [Number(first ?? 1), Number(last || Infinity)];
  });
  return (_, index) => ranges.some(([first, last]) => index + 1 >= first && index < last);
}

export const cut: Utility = (call) => {
  const options = call.options("b:c:d:f:ns");
  const list = options.get("f") ?? options.get("c") ?? options.get("b");
  if (list === undefined) throw new Failure("usage: cut -b LIST | -c LIST | -f LIST [-s] [-d DELIMITER] [FILE...]", 1);
  const [isWanted, delimiter] = [parsePositions(list), options.has("f") ? (options.get("d") ?? "\t") : ""];
  return call.forEachInput((fd) =>
    new Lines(call, fd).each((line) => {
      if (line.includes(delimiter)) call.queue(`${line.split(delimiter).filter(isWanted).join(delimiter)}\n`);
      else if (!options.has("s")) call.queue(`${line}\n`);
    }),
  );
};

export const cmp: Utility = function* (call) {
  const [{ files }, isSilent] = [call, call.options("s").has("s")];
  const paths = call.expect("[-s] FILE FILE", 2, 2);
  const inputs: { fd: number; rest: Uint8Array }[] = [];
  yield* call.forEach(paths, function* (path) {
    inputs.push({ fd: path === "-" ? STDIN : yield* files.open(path, O_RDONLY), rest: new Uint8Array() });
  });
  if (call.hasComplained) return 2;
  for (let [position, line] = [1, 1]; ; ) {
    for (const input of inputs) if (input.rest.length === 0) input.rest = yield* readChunk(files, input.fd);
    const [one, other] = inputs.map(({ rest }) => rest);
    const length = Math.min(one.length, other.length);
    if (length === 0 && one.length === other.length) return 0;
    let same = 0;
    while (same < length && one[same] === other[same]) if (one[same++] === 0x0a) line++;
    position += same;
    for (const input of inputs) input.rest = input.rest.subarray(same);
    if (same === length && length > 0) continue;
    if (isSilent) return 1;
    if (length === 0) yield* call.complain(`EOF on ${paths[one.length === 0 ? 0 : 1]}`);
    else yield* call.printLines([`${paths.join(" ")} differ: char ${position}, line ${line}`]);
    return 1;
  }
};
