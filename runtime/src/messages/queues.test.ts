import { expect, it } from "vitest";
import { System } from "../jobs/system.ts";
import { MessageQueue, MOST_MESSAGE_BYTES, MOST_MESSAGES } from "./queues.ts";

const message = (key, size = 1) => ({ key, text: "", help: "", data: { length: size }, isNew: true });
const keys = (messages) => Array.from(messages, ({ key }) => key);

function queueOf(count, size) {
  const queue = new MessageQueue();
  for (let key = 1; key <= count; key++) queue.add(message(key, size));
  return queue;
}

it("wraps at its count and at its size, keeping the newest", () => {
  const [many, large] = [queueOf(MOST_MESSAGES + 5), queueOf(7, MOST_MESSAGE_BYTES / 4)];
  expect([many.size, many.forwards().next().value.key]).toEqual([MOST_MESSAGES, 6]);
  expect(keys(large)).toEqual([4, 5, 6, 7]);
});

it("walks both ways past removed and received messages", () => {
  const queue = queueOf(6);
  for (const key of [1, 4, 6]) queue.remove(queue.get(key));
  queue.get(2).isNew = false;
  expect([queue.forwards(2), queue.backwards(), queue.unreceived(), queue.since(2)].map(keys)).toEqual([
    [3, 5],
    [5, 3, 2],
    [3, 5],
    [3, 5],
  ]);
});

it.each(["*ANY", "*LAST", "*EXCP"])("receiving %s looks at no more of a long job log than of a short one", (type) => {
  const job = new System().startJob();
  const entry = job.newStack();
  let looks = 0;
  for (let count = 0; count < 2000; count++) {
    const old = job.send("*INFO", { text: "old" }, entry, entry);
    Object.defineProperties(old, { isNew: { value: false }, queue: { get: () => ++looks && entry } });
  }
  const wanted = job.send("*ESCAPE", { text: "new" }, entry, entry);
  const request = { length: 48, format: "RCVM0100", entry: Uint8Array.of(0x5c, ...Array(9).fill(0x40)), counter: 0 };
  entry.invoke("QMHRCVPM", { ...request, type, key: 0x40404040, wait: 0, action: "*OLD" }).next();
  expect([wanted.isNew, looks]).toEqual([false, 0]);
});
