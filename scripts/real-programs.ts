/** Large programs that npm publishes for AIX, with twins for Linux that give the right answers. */
import { npmPackage } from "./npm-package.ts";

/** `linux-ppc64` is little-endian, for qemu-ppc64le. */
export type Platform = "aix-ppc64" | "linux-ppc64" | `${NodeJS.Platform}-${NodeJS.Architecture}`;

export const HOST_PLATFORM: Platform = `${process.platform}-${process.arch}`;

export const esbuild = (platform: Platform): string => `${npmPackage(`@esbuild/${platform}@0.28.2`)}/bin/esbuild`;
export const tsc = (platform: Platform): string => `${npmPackage(`@typescript/typescript-${platform}@7.1.2`)}/lib/tsc`;

/** Something large for them to work on. */
export const three = (path: string): string => `${npmPackage("three@0.160.0")}/${path}`;
