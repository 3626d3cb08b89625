/** What a signal does to a process that neither catches nor ignores it. */
export type DefaultAction = "terminate" | "ignore" | "stop" | "continue";

const SIGNALS = {
  SIGHUP: [1, "terminate", "Hangup"],
  SIGINT: [2, "terminate", "Interrupt"],
  SIGQUIT: [3, "terminate", "Quit"],
  SIGILL: [4, "terminate", "Illegal instruction"],
  SIGTRAP: [5, "terminate", "Trace/breakpoint trap"],
  SIGABRT: [6, "terminate", "Aborted"],
  SIGEMT: [7, "terminate", "Emulator trap"],
  SIGFPE: [8, "terminate", "Floating point exception"],
  SIGKILL: [9, "terminate", "Killed"],
  SIGBUS: [10, "terminate", "Bus error"],
  SIGSEGV: [11, "terminate", "Segmentation fault"],
  SIGSYS: [12, "terminate", "Bad system call"],
  SIGPIPE: [13, "terminate", "Broken pipe"],
  SIGALRM: [14, "terminate", "Alarm clock"],
  SIGTERM: [15, "terminate", "Terminated"],
  SIGURG: [16, "ignore", "Urgent I/O condition"],
  SIGSTOP: [17, "stop", "Stopped (signal)"],
  SIGTSTP: [18, "stop", "Stopped"],
  SIGCONT: [19, "continue", "Continued"],
  SIGCHLD: [20, "ignore", "Child exited"],
  SIGTTIN: [21, "stop", "Stopped (tty input)"],
  SIGTTOU: [22, "stop", "Stopped (tty output)"],
  SIGIO: [23, "ignore", "I/O possible"],
  SIGXCPU: [24, "terminate", "CPU time limit exceeded"],
  SIGXFSZ: [25, "terminate", "File size limit exceeded"],
  SIGMSG: [27, "terminate", "Input data waiting"],
  SIGWINCH: [28, "ignore", "Window changed"],
  SIGPWR: [29, "ignore", "Power failure"],
  SIGUSR1: [30, "terminate", "User defined signal 1"],
  SIGUSR2: [31, "terminate", "User defined signal 2"],
  SIGPROF: [32, "terminate", "Profiling timer expired"],
  SIGDANGER: [33, "ignore", "Paging space low"],
  SIGVTALRM: [34, "terminate", "Virtual timer expired"],
  SIGMIGRATE: [35, "ignore", "Process migrating"],
  SIGPRE: [36, "ignore", "Programming exception"],
  SIGWAITING: [39, "ignore", "All threads waiting"],
  SIGRTMIN: [50, "terminate", "First real-time signal"],
  SIGRTMAX: [57, "terminate", "Last real-time signal"],
  SIGRECONFIG: [58, "ignore", "System reconfigured"],
  SIGCPUFAIL: [59, "ignore", "Processor about to fail"],
} as const satisfies Record<string, [number, DefaultAction, string]>;

export type SignalName = keyof typeof SIGNALS;

const NAMES = Object.keys(SIGNALS) as SignalName[];

export const Signal = Object.fromEntries(NAMES.map((name) => [name, SIGNALS[name][0]])) as Record<SignalName, number>;

/** A 64-bit `sigset_t` has room for this many. A 32-bit one ends at 63. */
export const LAST_SIGNAL = 255;

function nameOf(signal: number): SignalName | undefined {
  return NAMES.find((name) => Signal[name] === signal);
}

export function signalName(signal: number): string {
  return nameOf(signal) ?? `SIG${signal}`;
}

export function signalDescription(signal: number): string {
  const name = nameOf(signal);
  return name ? SIGNALS[name][2] : `Unknown signal ${signal}`;
}

export function defaultAction(signal: number): DefaultAction {
  const name = nameOf(signal);
  return name ? SIGNALS[name][1] : "terminate";
}
