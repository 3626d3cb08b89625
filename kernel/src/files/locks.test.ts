import fc from "fast-check";
import { expect, it } from "vitest";
import { LockTable } from "./locks.ts";
import { finish, outcome, step } from "./testing.ts";

const byte = (pid: number, start: number) => ({ pid, start, end: start + 1, exclusive: true });

it("grants what a table of single bytes would", () => {
  const request = fc.record({
    pid: fc.nat(2),
    start: fc.nat(15),
    length: fc.integer({ min: 1, max: 8 }),
    kind: fc.constantFrom("free", "shared", "exclusive"),
  });
  const property = fc.property(fc.array(request, { minLength: 30 }), (requests) => {
    const locks = new LockTable();
    const held = [0, 1, 2].map(() => Array(24).fill("free"));
    for (const { pid, start, length, kind } of requests) {
      const end = start + length;
      const others = held.flatMap((bytes, owner) => (owner === pid ? [] : bytes.slice(start, end)));
      const refused =
        kind !== "free" &&
        others.some((other) => other === "exclusive" || (other === "shared" && kind === "exclusive"));
      if (!refused) held[pid].fill(kind, start, end);
      const ask = () => finish(locks.lock("f", { pid, start, end, exclusive: kind === "exclusive" }, false));
      if (kind === "free") locks.unlock("f", pid, { start, end });
      else expect(outcome(ask)).toBe(refused ? "EAGAIN" : "ok");
    }
  });
  fc.assert(property, { seed: 1 });
});

it("lets a waiter in once the lock is released", () => {
  const locks = new LockTable();
  finish(locks.lock("f", byte(1, 0), true));
  const waiter = locks.lock("f", byte(2, 0), true);
  expect(step(waiter)).toBe("waits");
  locks.unlock("f", 1);
  finish(waiter);
  expect(locks.conflicts("f", byte(1, 0))).toEqual([byte(2, 0)]);
});

it("refuses the wait that would close a circle, over several files", () => {
  const locks = new LockTable();
  for (const pid of [0, 1, 2]) finish(locks.lock(`file ${pid}`, byte(pid, 0), true));
  const wantNext = (pid: number) => outcome(() => step(locks.lock(`file ${(pid + 1) % 3}`, byte(pid, 0), true)));
  expect([0, 1, 2].map(wantNext)).toEqual(["ok", "ok", "EDEADLK"]);
});
