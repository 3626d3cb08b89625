import { cFunction, charPointer, readString } from "../declare/index.ts";
import { constantString } from "../locale/current.ts";

function lengthWithoutSlashes(path: string, from = path.length): number {
  let end = from;
  while (end > 1 && path[end - 1] === "/") end--;
  return end;
}

export const basename = cFunction({ path: charPointer }, charPointer, ({ image, memory }, { path }) => {
  const text = readString(memory, path);
  if (text === "") return constantString(image, ".");
  const end = lengthWithoutSlashes(text);
  if (end < text.length) memory.setU8(path + end, 0);
  return end === 1 ? path : path + text.lastIndexOf("/", end - 1) + 1;
});

export const dirname = cFunction({ path: charPointer }, charPointer, ({ image, memory }, { path }) => {
  const text = readString(memory, path);
  const slash = text.lastIndexOf("/", lengthWithoutSlashes(text) - 1);
  if (slash < 0) return constantString(image, ".");
  const end = lengthWithoutSlashes(text, slash + 1);
  if (end < text.length) memory.setU8(path + end, 0);
  return path;
});
