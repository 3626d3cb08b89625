/** Kills `pase` with SIGKILL while SQLite commits, and has the native SQLite inspect what is left. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { buildForLinux, buildForPase, sqlite } from "../suites/applications.ts";
import { inScratchFolder } from "../toolchain/compile.ts";

export interface Round {
  /** The last commit that the guest reported. */
  reported: number;
  /** The database passed its integrity check, and holds whole commits from the first on. */
  intact: boolean;
  committed: number;
}

const COMMITS = 3000;
const ROWS_PER_COMMIT = 3;

function statements(journal: string): string {
  const commit = (number: number): string =>
    `BEGIN; ${`INSERT INTO t VALUES (${number}, randomblob(3000));`.repeat(ROWS_PER_COMMIT)} COMMIT; SELECT ${number};`;
  const commits = Array.from({ length: COMMITS }, (_, index) => commit(index + 1));
  return `PRAGMA journal_mode = ${journal}; PRAGMA wal_autocheckpoint = 20; CREATE TABLE t (n, data); CREATE INDEX i ON t (data); ${commits.join("\n")}`;
}

/** Gives the last commit that was reported. */
async function runAndKill([program, ...args]: readonly string[], input: string, round: number): Promise<number> {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
  let output = "";
  child.stdin.end(input);
  child.stdout.on("data", (text) => {
    output += text;
    const isDue = output.split("\n").length > 4 + ((round * 17) % 40);
    if (isDue) setTimeout(() => child.kill("SIGKILL"), (round * 7) % 23);
  });
  const [, signal] = await once(child, "close");
  if (signal !== "SIGKILL") throw new Error(`SQLite ended before it was killed:\n${output.slice(-200)}`);
  return Number(output.trim().split("\n").at(-1));
}

export function killDuringCommits(pase: readonly string[], rounds: number): Promise<Round[]> {
  return inScratchFolder(async (folder) => {
    const program = join(folder, "sql");
    buildForPase(sqlite(), 64, program, "-O0");
    const native = buildForLinux(sqlite(), ["-O0"]);
    const results: Round[] = [];
    for (let round = 0; round < rounds; round++) {
      const [database, journal] = [join(folder, `${round}.db`), round % 2 ? "WAL" : "DELETE"];
      const reported = await runAndKill([...pase, "run", program, database], statements(journal), round);
      const input = "PRAGMA integrity_check; SELECT max(n), count(*) FROM t;";
      const [verdict, committed, rows] = execFileSync(native, [database], { input, encoding: "utf8" }).split(/[\n|]/);
      const intact = verdict === "ok" && Number(rows) === ROWS_PER_COMMIT * Number(committed);
      results.push({ reported, intact, committed: Number(committed) });
    }
    return results;
  });
}
