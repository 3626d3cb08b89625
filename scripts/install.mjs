// Installs the development dependencies on a clone that has only Node and npm.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const { packageManager, dependencies, devDependencies } = JSON.parse(readFileSync(new URL("package.json", root)));
const isInstalled = (name) => existsSync(new URL(`node_modules/${name}`, root));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error(`Installing dependencies with ${packageManager} ...`);
  const command = `npx --yes ${packageManager} install --frozen-lockfile --ignore-scripts`;
  process.exitCode = spawnSync(command, { cwd: root, stdio: "inherit", shell: true }).status ?? 1;
}
