import { isBuiltin } from "node:module";
import { posix } from "node:path";

/** Each room, and the rooms directly below it. A room may skip levels downward. */
export const ROOMS: Record<string, { folder: string; below: string[] }> = {
  cli: { folder: "packages/cli", below: ["machine", "toolchain"] },
  machine: { folder: "packages/machine", below: ["bridge", "shell"] },
  bridge: { folder: "packages/bridge", below: ["libc", "runtime"] },
  shell: { folder: "packages/shell", below: ["libc"] },
  libc: { folder: "packages/libc", below: ["kernel", "ccsid", "math"] },
  kernel: { folder: "kernel", below: ["emulator", "xcoff"] },
  runtime: { folder: "runtime", below: ["ccsid", "math"] },
  toolchain: { folder: "packages/toolchain", below: ["xcoff"] },
  emulator: { folder: "emulator", below: [] },
  xcoff: { folder: "packages/xcoff", below: [] },
  ccsid: { folder: "packages/ccsid", below: [] },
  math: { folder: "packages/math", below: [] },
};

const MAY_USE_NODE = ["packages/cli/", "packages/toolchain/", "packages/machine/src/node-host/"];
const IMPORT = /(?:^(?:import|export)\b[^;"`=]*?\bfrom\s*|^import\s*|\bimport\()"([^"]+)"/gm;

function reaches(room: string, other: string): boolean {
  return ROOMS[room].below.some((next) => next === other || reaches(next, other));
}

/** What is wrong with the imports of one source file, whose path is relative to the project's root. */
export function layerFaults(path: string, source: string): string[] {
  const room = Object.keys(ROOMS).find((name) => path.startsWith(`${ROOMS[name].folder}/`));
  if (room === undefined) return [`${path} is in no room`];
  const allowed = (target: string): boolean => {
    if (target.startsWith(".")) return posix.join(path, "..", target).startsWith(`${ROOMS[room].folder}/`);
    if (target.startsWith("@pase/")) return reaches(room, target.slice("@pase/".length));
    return !isBuiltin(target) || MAY_USE_NODE.some((folder) => path.startsWith(folder));
  };
  return [...source.matchAll(IMPORT)]
    .filter(([, target]) => !allowed(target))
    .map(([, target]) => `${path}: ${room} may not import ${target}`);
}
