import type { Address } from "@pase/emulator";
import { type ByteString, ErrnoError, type Image } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cStatic,
  cString,
  cVariable,
  int,
  pointerTo,
  readString,
  setsErrno,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { entryHasName, environmentEntries, valueAddress } from "./environment-list.ts";

export const environ = cVariable("environ", pointerTo(charPointer), { header: "unistd.h" });

/** The list that this library allocated. Any other that `environ` points to is the program's, and is never freed. */
const ownList = cStatic(voidPointer);

function replaceList(image: Image, entries: readonly Address[]): void {
  const { memory } = image;
  const old = environ.get(image);
  const list = heapOf(image).resize(old === ownList.get(image) ? old : 0, (entries.length + 1) * memory.pointerSize);
  for (const [index, entry] of [...entries, 0].entries()) memory.setPointer(list + index * memory.pointerSize, entry);
  environ.set(image, list);
  ownList.set(image, list);
}

/** The string that is replaced is not freed, because a program may still hold what `getenv` gave it. */
function put(image: Image, name: ByteString, entry: Address): void {
  const { memory } = image;
  const entries = environmentEntries(image);
  const index = entries.findIndex((candidate) => entryHasName(image, candidate, name));
  if (index < 0) replaceList(image, [...entries, entry]);
  else memory.setPointer(environ.get(image) + index * memory.pointerSize, entry);
}

function remove(image: Image, name: ByteString): void {
  const { memory } = image;
  const entries = environmentEntries(image);
  const kept = entries.filter((entry) => !entryHasName(image, entry, name));
  if (kept.length === entries.length) return;
  const list = environ.get(image);
  for (const [index, entry] of [...kept, 0].entries()) memory.setPointer(list + index * memory.pointerSize, entry);
}

function checkName(name: ByteString): void {
  if (name === "" || name.includes("=")) throw new ErrnoError("EINVAL");
}

export function setEnvironmentValue(image: Image, name: ByteString, value: ByteString): void {
  const old = valueAddress(image, name);
  if (old !== 0 && readString(image.memory, old) === value) return;
  put(image, name, heapOf(image).allocateString(`${name}=${value}`));
}

export const getenv = cFunction({ name: cString }, charPointer, ({ image }, { name }) => valueAddress(image, name));

export const setenv = cFunction(
  { name: cString, value: cString, overwrite: int },
  setsErrno(int),
  ({ image }, { name, value, overwrite }) => {
    checkName(name);
    if (overwrite || valueAddress(image, name) === 0) setEnvironmentValue(image, name, value);
    return 0;
  },
);

export const unsetenv = cFunction({ name: cString }, setsErrno(int), ({ image }, { name }) => {
  checkName(name);
  remove(image, name);
  return 0;
});

export const putenv = cFunction({ entry: charPointer }, setsErrno(int), ({ image, memory }, { entry }) => {
  const [name, value] = readString(memory, entry).split("=", 2);
  checkName(name);
  if (value === undefined) remove(image, name);
  else put(image, name, entry);
  return 0;
});

export const clearenv = cFunction({}, setsErrno(int), ({ image }) => {
  replaceList(image, []);
  return 0;
});
