/** A job log of the usual size, and ten times that: filled, received from, and listed. */
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { type Benchmark, describeFigure, measure, PASE, PROJECT, printHeader, printRow, WORK } from "./measure.ts";

const USUAL_MESSAGES = 9000;
const JOBS = { send: "sending", receive: "sending, then receiving each", list: "sending, then DSPJOBLOG" };

export const benchmark: Benchmark = (wanted) => {
  if (!wanted("job log growth")) return;
  const program = `${WORK}/job-log`;
  mkdirSync(WORK, { recursive: true });
  execFileSync(PASE[0], [PASE[1], "cc", "-O2", `${PROJECT}fixtures/bench/job-log.c`, "-o", program]);
  printHeader("Job log growth", "job", `${USUAL_MESSAGES} messages`, `${10 * USUAL_MESSAGES} messages`, "time ratio");
  for (const [job, name] of Object.entries(JOBS)) {
    const command = (count: number) => ({ argv: [...PASE, "run", program, job, String(count)] });
    const { usual, tenfold } = measure({ usual: command(USUAL_MESSAGES), tenfold: command(10 * USUAL_MESSAGES) });
    printRow(name, describeFigure(usual), describeFigure(tenfold), tenfold.seconds / usual.seconds);
  }
};
