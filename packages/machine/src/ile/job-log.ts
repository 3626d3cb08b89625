import type { Message } from "@pase/runtime";

/** An IBM i message, as a job log or a command gives it. */
export interface LoggedMessage {
  /** Such as `CPF9810`, or empty for a message that is only text. */
  id: string;
  /** `*COMP`, `*DIAG`, `*ESCAPE`, `*INFO` and so on. */
  type: string;
  severity: number;
  text: string;
  /** The program that sent it. */
  from: string;
  /** The job that sent it, as `NUMBER/USER/NAME`. */
  job: string;
}

export const logged = ({ id, type, severity, text, sender }: Message): LoggedMessage => ({
  ...{ id, type, severity, text },
  from: sender.program,
  job: sender.job.qualifiedName,
});

export interface CommandResult {
  /** Those that the command sent to its caller. */
  messages: LoggedMessage[];
  /** What the programs that it called wrote, then what it printed. */
  stdout: string;
  stderr: string;
}
