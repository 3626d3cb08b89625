// Installs the development dependencies if the clone lacks them, then runs the command that follows.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const { packageManager, devDependencies } = JSON.parse(readFileSync(new URL("package.json", root)));
const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1" };

function run(command) {
  const { status } = spawnSync(command, { cwd: root, env, stdio: "inherit", shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

if (!Object.keys(devDependencies).every((name) => existsSync(new URL(`node_modules/${name}`, root)))) {
  console.error(`Installing dependencies with ${packageManager} ...`);
  run(`npx --yes ${packageManager} install --frozen-lockfile --ignore-scripts --config.confirm-modules-purge=false`);
}
run(
  process.argv
    .slice(2)
    .map((word) => JSON.stringify(word))
    .join(" "),
);
