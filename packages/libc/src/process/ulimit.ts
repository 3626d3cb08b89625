import { ErrnoError } from "@pase/kernel";
import { cConstants, cFunction, int, long, oneOf, optional, orErrno } from "../declare/index.ts";
import { isPrivileged } from "./credentials.ts";
import { LARGEST } from "./resources.ts";

export const ulimitCommands = cConstants({ UL_GETFSIZE: 1, UL_SETFSIZE: 2, UL_GETOPENMAX: 4 });

const BLOCK_SIZE = 512;

export const ulimit = cFunction(
  { command: oneOf(int, ulimitCommands), blocks: optional(long) },
  orErrno(long),
  (thread, { command, blocks }) => {
    const { UL_GETFSIZE, UL_SETFSIZE, UL_GETOPENMAX } = ulimitCommands.values;
    const { limits } = thread.process;
    if (command === UL_GETOPENMAX) return limits.get("NOFILE").soft;
    if (command === UL_SETFSIZE)
      limits.set("FSIZE", { soft: blocks * BLOCK_SIZE, hard: blocks * BLOCK_SIZE }, isPrivileged(thread));
    else if (command !== UL_GETFSIZE) throw new ErrnoError("EINVAL");
    return Math.floor(Math.min(limits.get("FSIZE").soft, Number(LARGEST[thread.bits])) / BLOCK_SIZE);
  },
  { partial: "The commands for the data and stack segments give EINVAL." },
);
