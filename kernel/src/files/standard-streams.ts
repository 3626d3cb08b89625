import type { Host } from "../host.ts";
import { O_RDONLY, O_RDWR, O_WRONLY } from "./constants.ts";
import { namelessStatus, type OpenFile } from "./open-file.ts";
import type { ProcessFiles } from "./process-files.ts";
import { Console } from "./terminal/console.ts";
import { type Terminal, TerminalFile } from "./terminal/terminal.ts";

const NAMES = ["standard input", "standard output", "standard error"];

/** Gives a first process the host's descriptors 0, 1 and 2, and the host's terminal. */
export function attachStandardStreams(files: ProcessFiles, host: Host): void {
  let console: Terminal | undefined;
  const { session, group } = files.user;
  files.terminal = () => {
    const terminal = console ? undefined : host.terminal();
    if (terminal) {
      console = new Console(terminal);
      console.control(files.user, session, group);
    }
    return console;
  };
  for (const fd of [0, 1, 2] as const) {
    const file = openStandardStream(files, host, fd);
    if (file) files.descriptors.set(fd, file);
  }
}

function openStandardStream(files: ProcessFiles, host: Host, fd: 0 | 1 | 2): OpenFile | undefined {
  const stream = host.standardStream(fd);
  if (!stream) return undefined;
  if (stream.kind === "terminal") {
    const terminal = files.terminal();
    return terminal && new TerminalFile(terminal, O_RDWR, files.status("/dev/tty"), files.fileSystem.clock);
  }
  // After `> log 2>&1` the two share one offset.
  if (fd === 2 && stream === host.standardStream(1)) return files.descriptors.get(1);
  return files.wrapHostStream(stream, fd === 0 ? O_RDONLY : O_WRONLY, namelessStatus("fifo", fd + 1), NAMES[fd]);
}
