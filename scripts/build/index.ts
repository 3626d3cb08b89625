// Builds `dist`, which is all that the package ships besides its docs.
import { chmodSync, mkdirSync, rmSync } from "node:fs";
import { writeSysroot } from "../toolchain/sysroot.ts";
import { writeBundles } from "./bundle.ts";
import { writeBytecode } from "./bytecode.ts";
import { writeTypes } from "./types.ts";

const DIST = "dist";

rmSync(DIST, { recursive: true, force: true });
mkdirSync(DIST);
await writeBundles(DIST);
chmodSync(`${DIST}/pase.cjs`, 0o755);
writeTypes(DIST);
writeSysroot(`${DIST}/sysroot`);
writeBytecode(DIST);
