import { expect, it } from "vitest";
import { bytesOf } from "../byte-string.ts";
import { Signal } from "../signals/numbers.ts";
import { O_NDELAY, O_NONBLOCK, O_RDONLY, O_WRONLY, PIPE_BUF } from "./constants.ts";
import { finish, newProcess, outcome, readText, step } from "./testing.ts";

it("ends for its reader only when every copy of the writing end is closed", () => {
  const parent = newProcess();
  const [reading, writing] = parent.pipe();
  const child = parent.fork(parent.user);
  parent.close(writing);
  const read = parent.read(reading, 10);
  expect(step(read)).toBe("waits");
  child.closeAll();
  expect(finish(read)).toHaveLength(0);
});

it("writes PIPE_BUF bytes whole or not at all, and more in part", () => {
  const files = newProcess();
  const [, writing] = files.pipe();
  files.descriptors.get(writing).flags |= O_NONBLOCK;
  finish(files.write(writing, new Uint8Array(PIPE_BUF + 1)));
  expect(outcome(() => finish(files.write(writing, new Uint8Array(PIPE_BUF))))).toBe("EAGAIN");
  expect(finish(files.write(writing, new Uint8Array(PIPE_BUF + 1)))).toBe(PIPE_BUF - 1);
});

it("reports what it wrote, and raises SIGPIPE, when the reader leaves in the middle", () => {
  const signals: number[] = [];
  const files = newProcess(undefined, 100, signals);
  const [reading, writing] = files.pipe();
  const write = files.write(writing, new Uint8Array(3 * PIPE_BUF));
  expect(step(write)).toBe("waits");
  files.close(reading);
  expect(finish(write)).toBe(2 * PIPE_BUF);
  expect(signals).toEqual([Signal.SIGPIPE]);
});

it("reads as no bytes under O_NDELAY, where O_NONBLOCK gives EAGAIN", () => {
  const files = newProcess();
  const [reading] = files.pipe();
  files.descriptors.get(reading).flags |= O_NDELAY;
  expect(readText(files, reading)).toBe("");
  files.descriptors.get(reading).flags |= O_NONBLOCK;
  expect(outcome(() => readText(files, reading))).toBe("EAGAIN");
});

it("opens a FIFO for a reader whose writer came and went meanwhile", () => {
  const files = newProcess();
  files.makeFifo("/tmp/fifo", 0o600);
  const opening = files.open("/tmp/fifo", O_RDONLY);
  expect(step(opening)).toBe("waits");
  const writing = finish(files.open("/tmp/fifo", O_WRONLY));
  finish(files.write(writing, bytesOf("brief")));
  files.close(writing);
  expect(readText(files, finish(opening))).toBe("brief");
});
