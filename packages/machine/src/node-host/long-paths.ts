import fs from "node:fs";
import { bytesOf, type Path } from "@pase/kernel";
import { translating } from "./errors.ts";

const LINUX_PATH_MAX = 4095;
/** The directories that the latest long paths start from. One call names two paths at most. */
const anchors: number[] = [];
const ANCHORS_KEPT = 8;

/** Node would encode a string, so a name with other bytes than ASCII goes as a buffer. */
export const forNode = (path: Path): fs.PathLike => (/[\u0080-\u00ff]/.test(path) ? Buffer.from(bytesOf(path)) : path);

/** A name for an absolute path, to be used at once. Node has no `openat`, so a long one starts at an open directory. */
export function reachable(path: Path): fs.PathLike {
  if (path.length <= LINUX_PATH_MAX || process.platform !== "linux") return forNode(path);
  const cut = path.lastIndexOf("/", LINUX_PATH_MAX);
  const anchor = translating(() => fs.openSync(forNode(path.slice(0, cut)), fs.constants.O_DIRECTORY));
  anchors.push(anchor);
  for (const old of anchors.splice(0, anchors.length - ANCHORS_KEPT)) fs.closeSync(old);
  return reachable(`/proc/self/fd/${anchor}${path.slice(cut)}`);
}
