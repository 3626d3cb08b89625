// The `Host` for Node.js.
import { encodeUtf8, type Host, type HostIdentity, type HostSignal, type HostTime } from "@pase/kernel";
import { builtin } from "./builtins.ts";
import type { DescriptorStream } from "./descriptor-stream.ts";
import { tuneEngine } from "./engine.ts";
import { translating } from "./errors.ts";
import { NodeNetwork } from "./network.ts";
import { fillRandom } from "./random.ts";
import { StandardStreams } from "./standard-streams.ts";
import { NodeVolume } from "./volume.ts";

const SIGNALS: readonly HostSignal[] = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGTSTP", "SIGUSR2", "SIGWINCH"];
/** Node fires a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

// Taken now, since a machine would stand still under the fake timers that a test may install later.
const { setTimeout, clearTimeout, setImmediate } = globalThis;
const { hrtime } = process;

const time: HostTime = {
  monotonic: () => {
    const [seconds, nanoseconds] = hrtime();
    return seconds * 1e3 + nanoseconds / 1e6;
  },
  realtime: () => {
    // Date has only milliseconds. The fraction comes from the monotonic clock, for as long as the two agree.
    const precise = performance.timeOrigin + performance.now();
    const coarse = Date.now();
    return Math.abs(precise - coarse) < 100 ? precise : coarse;
  },
  setTimer: (delay, callback) => {
    let timer: NodeJS.Timeout;
    const arm = (left: number): void => {
      timer =
        left > LONGEST_TIMER
          ? setTimeout(arm, LONGEST_TIMER, left - LONGEST_TIMER)
          : setTimeout(callback, Math.ceil(left));
    };
    arm(delay);
    return () => clearTimeout(timer);
  },
  turn: () => new Promise((resolve) => setImmediate(resolve)),
};

function identity(): HostIdentity {
  return {
    uid: process.getuid?.() ?? 0,
    gid: process.getgid?.() ?? 0,
    groups: process.getgroups?.() ?? [],
    umask: process.umask(),
    get userName() {
      try {
        return builtin("os").userInfo().username;
      } catch {
        // A container may run under a number that has no name.
        return process.env.USER ?? "user";
      }
    },
    get hostName() {
      return builtin("os").hostname();
    },
  };
}

function catchSignals(handler: (signal: HostSignal) => void): () => void {
  const listeners = SIGNALS.map((signal) => [signal, () => handler(signal)] as const);
  for (const [signal, listener] of listeners) process.on(signal, listener);
  return () => {
    for (const [signal, listener] of listeners) process.off(signal, listener);
  };
}

function stopJob(target: number): void {
  const listeners = process.listeners("SIGTSTP");
  process.removeAllListeners("SIGTSTP");
  process.kill(target, "SIGTSTP");
  for (const listener of listeners) process.on("SIGTSTP", listener);
}

export function createNodeHost(): Host {
  tuneEngine();
  let streams: DescriptorStream[] = [];
  const adopt = (stream: DescriptorStream): DescriptorStream => {
    streams = [...streams.filter(({ isClosed }) => !isClosed), stream];
    return stream;
  };
  const standard = new StandardStreams(adopt);
  const network = new NodeNetwork();
  return {
    time,
    network,
    identity,
    catchSignals,
    suspend() {
      const terminal = standard.get(0)?.kind === "terminal" && standard.terminal();
      // A terminal stops a whole job. Otherwise a wrapper such as npx would keep the shell waiting.
      if (terminal) terminal.lend(() => stopJob(0));
      else stopJob(process.pid);
    },
    volume: (directory) => new NodeVolume(directory, adopt),
    workingDirectory: () => encodeUtf8(translating(() => process.cwd())),
    standardStream: (number) => standard.get(number),
    terminal: () => standard.terminal(),
    timeZone: () => Intl.DateTimeFormat().resolvedOptions().timeZone ?? "UTC",
    random: fillRandom,
    close: async () => {
      standard.close();
      await Promise.all([network.close(), ...streams.map((stream) => stream.finish())]);
    },
  };
}
