/** A real terminal, for tests. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";

const PATIENCE = 120_000;

export interface Terminal {
  /** What it shows now, without the empty lines at the bottom. Colours are escape sequences. */
  screen(withColours?: boolean): string;
  /** Waits until it shows this. */
  shows(pattern: RegExp | string): Promise<void>;
  /** Takes text, and tmux's names of keys such as "Enter" and "C-c". */
  press(...keys: string[]): void;
}

/** Runs a line of bash in a window of 90 columns and 30 rows, which closes with the present test. */
export function openTerminal(script: string, cwd: string): Terminal {
  const folder = mkdtempSync(join(tmpdir(), "pase-tmux-"));
  const tmux = (...args: string[]): string =>
    execFileSync("tmux", ["-f", "/dev/null", "-S", join(folder, "socket"), ...args], { cwd, encoding: "utf8" });
  tmux("new-session", "-d", "-x", "90", "-y", "30", "bash", "-c", `${script}; cat`);
  onTestFinished(() => {
    tmux("kill-server");
    rmSync(folder, { recursive: true });
  });
  const screen = (withColours = false): string => tmux("capture-pane", withColours ? "-pe" : "-p").trimEnd();
  return {
    screen,
    shows: (pattern) => expect.poll(() => screen(), { timeout: PATIENCE }).toMatch(pattern),
    press: (...keys) => void tmux("send-keys", ...keys),
  };
}
