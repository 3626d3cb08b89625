import { expect, it } from "vitest";
import { finish, outcome, step } from "../files/testing.ts";
import { MessageQueue } from "./message-queue.ts";
import { SemaphoreSet } from "./semaphore-set.ts";
import { IPC_CREAT, IPC_OBJECT_LIMIT, IPC_PRIVATE, type IpcCreation, IpcTable } from "./table.ts";

const user = (id: number) => ({ euid: id, egid: id, groups: [] });
const newSet = (creation: IpcCreation) => new SemaphoreSet(creation, 1);

it("keeps other users to an object's mode, and from removing it", () => {
  const table = new IpcTable<SemaphoreSet>(() => 0);
  const id = table.open(5, IPC_CREAT | 0o604, user(1), newSet);
  expect(table.open(5, 0o400, user(2), newSet)).toBe(id);
  expect(outcome(() => table.open(5, 0o600, user(2), newSet))).toBe("EACCES");
  expect(outcome(() => table.remove(id, user(2)))).toBe("EPERM");
});

it("gives ENOSPC at the limit of objects", () => {
  const table = new IpcTable<SemaphoreSet>(() => 0);
  const create = () => table.open(IPC_PRIVATE, 0o600, user(1), newSet);
  for (let count = 0; count < IPC_OBJECT_LIMIT; count++) create();
  expect(outcome(create)).toBe("ENOSPC");
});

it("holds a sender at a full queue, and fails it when the queue is removed", () => {
  const [table, all] = [new IpcTable<MessageQueue>(() => 0), { bytes: 0 }];
  const id = table.open(IPC_PRIVATE, 0o600, user(1), (creation) => new MessageQueue(creation, all));
  const send = () => table.get(id).send({ type: 1n, bytes: new Uint8Array(3 * 2 ** 20) }, 1, true);
  finish(send());
  const second = send();
  expect(step(second)).toBe("waits");
  table.remove(id, user(1));
  expect(outcome(() => step(second))).toBe("EIDRM");
  expect(all.bytes).toBe(0);
});
