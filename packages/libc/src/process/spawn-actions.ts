/** What `posix_spawn` is to do to its child's descriptors. */
import type { Address } from "@pase/emulator";
import { type ByteString, ErrnoError, type GuestThread, O_CLOEXEC, type ProcessFiles, type Task } from "@pase/kernel";
import {
  cFunction,
  cString,
  cStruct,
  cTypedef,
  int,
  orErrorNumber,
  pointerTo,
  readString,
  voidPointer,
  writeString,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { mode_t } from "../types/sys-types.ts";

/** On AIX it is one pointer. Here that leads to the newest action. */
export const posix_spawn_file_actions_t = cTypedef("posix_spawn_file_actions_t", voidPointer);

const Kind = { open: 0, close: 1, duplicate: 2 } as const;

/** The path of an `open` follows it. */
const node = cStruct("struct spawn_action", {
  earlier: voidPointer,
  kind: int,
  fd: int,
  from: int,
  flags: int,
  mode: mode_t,
});

export type FileAction = ReturnType<typeof node.load> & { path: ByteString };

const actions = pointerTo(posix_spawn_file_actions_t);
const status = orErrorNumber(int);

function nodesOf({ memory }: GuestThread, list: Address): Address[] {
  const nodes = new Set<Address>();
  for (let at = memory.pointer(list); at !== 0 && !nodes.has(at); at = memory.pointer(at)) nodes.add(at);
  return [...nodes].reverse();
}

function add({ image, memory, process, bits }: GuestThread, list: Address, action: Partial<FileAction>): number {
  const { path = "", fd = 0, from = 0 } = action;
  if (Math.min(fd, from) < 0 || Math.max(fd, from) >= process.files.descriptors.limit) throw new ErrnoError("EBADF");
  const address = heapOf(image).allocate(node.size(bits) + path.length + 1);
  node.store(memory, address, { ...action, earlier: memory.pointer(list) });
  writeString(memory, address + node.size(bits), path);
  memory.setPointer(list, address);
  return 0;
}

export const posix_spawn_file_actions_init = cFunction({ actions }, status, ({ memory }, { actions }) => {
  memory.setPointer(actions, 0);
  return 0;
});

export const posix_spawn_file_actions_destroy = cFunction({ actions }, status, (thread, { actions }) => {
  for (const address of nodesOf(thread, actions)) heapOf(thread.image).free(address);
  thread.memory.setPointer(actions, 0);
  return 0;
});

export const posix_spawn_file_actions_addopen = cFunction(
  { actions, fd: int, path: cString, flags: int, mode: mode_t },
  status,
  (thread, args) => add(thread, args.actions, { ...args, kind: Kind.open }),
);

export const posix_spawn_file_actions_addclose = cFunction({ actions, fd: int }, status, (thread, { actions, fd }) =>
  add(thread, actions, { kind: Kind.close, fd }),
);

export const posix_spawn_file_actions_adddup2 = cFunction(
  { actions, from: int, fd: int },
  status,
  (thread, { actions, from, fd }) => add(thread, actions, { kind: Kind.duplicate, from, fd }),
);

export function readFileActions(thread: GuestThread, list: Address): FileAction[] {
  const { memory, bits } = thread;
  return nodesOf(thread, list).map((address) => ({
    ...node.load(memory, address),
    path: readString(memory, address + node.size(bits)),
  }));
}

export function* perform(files: ProcessFiles, { kind, fd, from, path, flags, mode }: FileAction): Task<void> {
  const { descriptors } = files;
  if (kind === Kind.duplicate) return descriptors.set(fd, descriptors.get(from));
  if (descriptors.find(fd)) files.close(fd);
  if (kind === Kind.close) return;
  const opened = yield* files.open(path, flags, mode);
  if (opened === fd) return;
  descriptors.set(fd, descriptors.get(opened), (flags & O_CLOEXEC) !== 0);
  files.close(opened);
}
