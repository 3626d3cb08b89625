import { execSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../.cache/npm", import.meta.url));

/** The folder that holds an npm package, such as `three@0.160.0`, unpacked. It is downloaded once, and not installed. */
export function npmPackage(specifier: string): string {
  const folder = join(CACHE, specifier.replace("/", "+"));
  if (existsSync(folder)) return folder;
  console.error(`Downloading ${specifier} from npm ...`);
  mkdirSync(CACHE, { recursive: true });
  const cwd = mkdtempSync(join(CACHE, "draft-"));
  try {
    const tarball = execSync(`npm pack --silent --prefer-offline ${specifier}`, { cwd, encoding: "utf8" }).trim();
    execSync(`tar -xzf ${tarball}`, { cwd });
    // Another process may have been quicker.
    if (!existsSync(folder)) renameSync(join(cwd, "package"), folder);
  } finally {
    rmSync(cwd, { recursive: true });
  }
  return folder;
}
