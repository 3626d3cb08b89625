import type { Address, Memory } from "@pase/emulator";
import { FatalError, type GuestThread, Signal, type Task } from "@pase/kernel";
import {
  cFunction,
  constPointerTo,
  constVoidPointer,
  cStruct,
  cVoid,
  enumeration,
  functionPointer,
  int,
  opaquePointer,
  pointerTo,
  setsErrno,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";

/** A node of an AVL tree. Programs read the key through the node's address. */
const node = cStruct("struct tree_node", { key: opaquePointer, left: voidPointer, right: voidPointer, height: int });
const keyField = node.field("key");
const heightField = node.field("height");

/** No balanced tree that fits in memory is this deep. */
const DEEPEST = 64;

const keyType = { ...opaquePointer, declare: constVoidPointer.declare };
const comparison = functionPointer({ a: keyType, b: keyType }, int);

type Side = "left" | "right";
/** A link is the address of a pointer to a node: the root, or a node's `left` or `right`. */
const linkOf = (memory: Memory, parent: Address, side: Side): Address => parent + node.offsetOf(side, memory.bits);
const child = (memory: Memory, parent: Address, side: Side): Address => memory.pointer(linkOf(memory, parent, side));
const heightOf = (memory: Memory, tree: Address): number => (tree === 0 ? 0 : heightField.get(memory, tree));
const opposite = (side: Side): Side => (side === "left" ? "right" : "left");

function checkDepth(depth: number): void {
  if (depth > DEEPEST) throw new FatalError("passed a tree that tsearch did not build", { signal: Signal.SIGSEGV });
}

/** Sets a node's height, and gives how much higher its left side is than its right. */
function measure(memory: Memory, tree: Address): number {
  const left = heightOf(memory, child(memory, tree, "left"));
  const right = heightOf(memory, child(memory, tree, "right"));
  heightField.set(memory, tree, Math.max(left, right) + 1);
  return left - right;
}

/** Puts the child on `side` in its parent's place. */
function rotate(memory: Memory, link: Address, side: Side): void {
  const parent = memory.pointer(link);
  const raised = child(memory, parent, side);
  memory.setPointer(linkOf(memory, parent, side), child(memory, raised, opposite(side)));
  memory.setPointer(linkOf(memory, raised, opposite(side)), parent);
  memory.setPointer(link, raised);
  measure(memory, parent);
  measure(memory, raised);
}

function rebalance(memory: Memory, path: readonly Address[]): void {
  for (const link of path.toReversed()) {
    const tree = memory.pointer(link);
    const lean = tree === 0 ? 0 : measure(memory, tree);
    if (Math.abs(lean) < 2) continue;
    const side = lean > 0 ? "left" : "right";
    if (measure(memory, child(memory, tree, side)) * lean < 0)
      rotate(memory, linkOf(memory, tree, side), opposite(side));
    rotate(memory, link, side);
  }
}

const search = { key: keyType, root: pointerTo(voidPointer), compare: comparison };

/** The links from the root to where `key` is or belongs. */
function* pathTo(thread: GuestThread, key: bigint, root: Address, compare: Address): Task<Address[]> {
  const { memory } = thread;
  const path = [root];
  for (let tree = memory.pointer(root); tree !== 0; tree = memory.pointer(path[path.length - 1])) {
    const order = yield* comparison.call(thread, compare, { a: key, b: keyField.get(memory, tree) });
    if (order === 0) break;
    checkDepth(path.push(linkOf(memory, tree, order < 0 ? "left" : "right")));
  }
  return path;
}

export const tfind = cFunction(
  { ...search, root: constPointerTo(voidPointer) },
  voidPointer,
  function* (thread, { key, root, compare }) {
    const path = yield* pathTo(thread, key, root, compare);
    return thread.memory.pointer(path[path.length - 1]);
  },
);

export const tsearch = cFunction(search, setsErrno(voidPointer), function* (thread, { key, root, compare }) {
  const { memory, image } = thread;
  const path = yield* pathTo(thread, key, root, compare);
  const link = path[path.length - 1];
  if (root === 0 || memory.pointer(link) !== 0) return memory.pointer(link);
  const added = heapOf(image).allocate(node.size(memory.bits));
  node.store(memory, added, { key });
  memory.setPointer(link, added);
  rebalance(memory, path);
  return added;
});

export const tdelete = cFunction(search, voidPointer, function* (thread, { key, root, compare }) {
  const { memory, image } = thread;
  const path = yield* pathTo(thread, key, root, compare);
  const link = path[path.length - 1];
  const doomed = memory.pointer(link);
  if (doomed === 0) return 0;
  const parent = path.length > 1 ? memory.pointer(path[path.length - 2]) : root;
  const { left, right } = node.load(memory, doomed);
  if (left === 0 || right === 0) memory.setPointer(link, left || right);
  else {
    // The next node moves into its place. Copying only the key would spoil a pointer that the program holds.
    const below = path.length;
    let at = linkOf(memory, doomed, "right");
    for (; child(memory, memory.pointer(at), "left") !== 0; at = linkOf(memory, memory.pointer(at), "left")) {
      checkDepth(path.push(at));
    }
    const next = memory.pointer(at);
    memory.setPointer(at, child(memory, next, "right"));
    node.update(memory, next, { left, right: child(memory, doomed, "right") });
    memory.setPointer(link, next);
    path[below] = linkOf(memory, next, "right");
  }
  heapOf(image).free(doomed);
  rebalance(memory, path);
  return parent;
});

const VISITS = ["preorder", "postorder", "endorder", "leaf"] as const;
export const VISIT = enumeration("VISIT", VISITS);
const visitor = functionPointer({ tree: constVoidPointer, visit: VISIT, depth: int }, cVoid);

function* walk(thread: GuestThread, tree: Address, action: Address, depth: number): Task<void> {
  if (tree === 0) return;
  checkDepth(depth);
  const visit = (name: (typeof VISITS)[number]): Task<undefined> =>
    visitor.call(thread, action, { tree, visit: VISITS.indexOf(name), depth });
  const { left, right } = node.load(thread.memory, tree);
  if (left === 0 && right === 0) return yield* visit("leaf");
  yield* visit("preorder");
  yield* walk(thread, left, action, depth + 1);
  yield* visit("postorder");
  yield* walk(thread, right, action, depth + 1);
  yield* visit("endorder");
}

export const twalk = cFunction({ tree: constVoidPointer, action: visitor }, cVoid, (thread, { tree, action }) =>
  walk(thread, tree, action, 0),
);
