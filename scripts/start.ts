// `npm start`: shows a real AIX program running unmodified.
import { spawnSync } from "node:child_process";
import { relative } from "node:path";
import { esbuild as esbuildFor } from "./real-programs.ts";

const SOURCE = `interface Greeting { to: string }
export const greet = ({ to }: Greeting): string => \`Hello, \${to}, from \${"AIX on " + "PowerPC"}\`;
`;

const esbuild = relative(".", esbuildFor("aix-ppc64"));

function show(args: string[], input?: string): void {
  console.log(`\n$ pase ${args.join(" ")}${input ? ` <<'END'\n${input}END` : ""}`);
  const { status } = spawnSync(process.execPath, ["dist/pase.cjs", ...args], {
    input,
    stdio: ["pipe", "inherit", "inherit"],
  });
  if (status !== 0) process.exit(status ?? 1);
}

console.log("This is esbuild as npm publishes it for AIX: a 64-bit PowerPC XCOFF executable.");
show(["run", esbuild, "--version"]);
show(["run", "--stats", esbuild, "--loader=ts", "--minify"], SOURCE);
console.log("\nFrom this folder, `node dist/pase.cjs --help` lists what else there is.");
