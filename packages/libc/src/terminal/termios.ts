import type { Address } from "@pase/emulator";
import {
  CONTROL_CHARACTERS,
  CONTROL_MODES,
  DISABLED_CHARACTER,
  ErrnoError,
  type GuestThread,
  INPUT_MODES,
  LOCAL_MODES,
  NCCS,
  OUTPUT_MODES,
  type Terminal,
  TerminalController,
  TerminalFile,
} from "@pase/kernel";
import {
  arrayOf,
  cConstants,
  cFunction,
  constPointerTo,
  cStruct,
  cTypedef,
  cVoid,
  flagsOf,
  int,
  oneOf,
  orErrno,
  pointerTo,
  setsErrno,
  uchar,
  uint,
} from "../declare/index.ts";
import { fileAction } from "../files/action.ts";
import { pid_t } from "../types/sys-types.ts";

const BAUD_RATES = [0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400];
const INPUT_SPEED_SHIFT = 16;

export const inputModes = cConstants(INPUT_MODES);
export const outputModes = cConstants(OUTPUT_MODES);
/** No terminal here needs a delay, so these are only recorded. */
// biome-ignore format: a table
export const outputDelays = cConstants({
  CRDLY: 0x300, CR0: 0, CR1: 0x100, CR2: 0x200, CR3: 0x300,
  TABDLY: 0xc00, TAB0: 0, TAB1: 0x400, TAB2: 0x800,
  BSDLY: 0x1000, BS0: 0, BS1: 0x1000,
  FFDLY: 0x2000, FF0: 0, FF1: 0x2000,
  NLDLY: 0x4000, NL0: 0, NL1: 0x4000,
  VTDLY: 0x8000, VT0: 0, VT1: 0x8000,
});
export const controlModes = cConstants(CONTROL_MODES);
export const localModes = cConstants(LOCAL_MODES);
export const controlCharacters = cConstants({ ...CONTROL_CHARACTERS, NCCS, _POSIX_VDISABLE: DISABLED_CHARACTER });
export const speeds = cConstants(Object.fromEntries(BAUD_RATES.map((rate, code) => [`B${rate}`, code])));
export const moments = cConstants({ TCSANOW: 0, TCSADRAIN: 1, TCSAFLUSH: 2 });
export const queues = cConstants({ TCIFLUSH: 0, TCOFLUSH: 1, TCIOFLUSH: 2 });
export const flowActions = cConstants({ TCOOFF: 0, TCOON: 1, TCIOFF: 2, TCION: 3 });

export const tcflag_t = cTypedef("tcflag_t", uint);
export const speed_t = cTypedef("speed_t", uint);
export const cc_t = cTypedef("cc_t", uchar);

export const termios = cStruct("struct termios", {
  c_iflag: flagsOf(tcflag_t, inputModes),
  c_oflag: flagsOf(tcflag_t, outputModes),
  c_cflag: tcflag_t,
  c_lflag: flagsOf(tcflag_t, localModes),
  c_cc: arrayOf(cc_t, NCCS),
});

export function terminalOf({ process }: GuestThread, fd: number): Terminal {
  const file = process.files.descriptors.get(fd);
  if (file instanceof TerminalFile || file instanceof TerminalController) return file.terminal;
  throw new ErrnoError("ENOTTY");
}

function controlledTerminal(thread: GuestThread, fd: number): Terminal {
  const terminal = terminalOf(thread, fd);
  const fromController = thread.process.files.descriptors.get(fd) instanceof TerminalController;
  if (terminal.session !== thread.process.session && !fromController) throw new ErrnoError("ENOTTY");
  return terminal;
}

export const tcgetattr = fileAction({ fd: int, settings: pointerTo(termios) }, (_files, { fd, settings }, thread) => {
  const { input, output, control, local, characters } = terminalOf(thread, fd).input.settings;
  termios.store(thread.memory, settings, {
    c_iflag: input,
    c_oflag: output,
    c_cflag: control,
    c_lflag: local,
    c_cc: characters,
  });
});

export const tcsetattr = fileAction(
  { fd: int, when: oneOf(int, moments), settings: constPointerTo(termios) },
  (_files, { fd, when, settings }, thread) => {
    const terminal = terminalOf(thread, fd);
    if (when < 0 || when > moments.values.TCSAFLUSH) throw new ErrnoError("EINVAL");
    const { c_iflag, c_oflag, c_cflag, c_lflag, c_cc } = termios.load(thread.memory, settings);
    if (when === moments.values.TCSAFLUSH) terminal.flushInput();
    terminal.configure({ input: c_iflag, output: c_oflag, control: c_cflag, local: c_lflag, characters: c_cc });
  },
  {
    partial:
      "The host's terminal always turns a line feed into CR LF. Speed, parity and flow control are only recorded.",
  },
);

export const tcdrain = fileAction({ fd: int }, (_files, { fd }, thread) => terminalOf(thread, fd));

export const tcsendbreak = fileAction({ fd: int, duration: int }, (_files, { fd }, thread) => terminalOf(thread, fd), {
  note: "No terminal here is a serial line, so as POSIX allows, nothing is sent.",
});

export const tcflush = fileAction({ fd: int, queue: oneOf(int, queues) }, (_files, { fd, queue }, thread) => {
  const terminal = terminalOf(thread, fd);
  if (queue < 0 || queue > queues.values.TCIOFLUSH) throw new ErrnoError("EINVAL");
  if (queue !== queues.values.TCOFLUSH) terminal.flushInput();
});

export const tcflow = fileAction(
  { fd: int, action: oneOf(int, flowActions) },
  (_files, { fd, action }, thread) => {
    terminalOf(thread, fd);
    if (action !== flowActions.values.TCOON && action !== flowActions.values.TCION) throw new ErrnoError("EINVAL");
  },
  { partial: "Flow cannot be stopped: TCOOFF and TCIOFF give EINVAL." },
);

export const tcgetsid = cFunction(
  { fd: int },
  orErrno(pid_t),
  (thread, { fd }) => controlledTerminal(thread, fd).session ?? 0,
);

export const tcgetpgrp = cFunction(
  { fd: int },
  orErrno(pid_t),
  (thread, { fd }) => controlledTerminal(thread, fd).foregroundGroup,
  {
    header: "unistd.h",
  },
);

export const tcsetpgrp = fileAction(
  { fd: int, group: pid_t },
  (_files, { fd, group }, thread) => {
    const terminal = controlledTerminal(thread, fd);
    if (group <= 0) throw new ErrnoError("EINVAL");
    if (![...thread.kernel.processes.group(group)].some(({ session }) => session === terminal.session))
      throw new ErrnoError("EPERM");
    terminal.foregroundGroup = group;
  },
  { header: "unistd.h", partial: "A background group may write to the terminal and change it: it gets no SIGTTOU." },
);

const controlField = termios.field("c_cflag");

const getSpeed = (shift: number) =>
  cFunction({ settings: constPointerTo(termios) }, speed_t, ({ memory }, { settings }) => {
    const control = controlField.get(memory, settings);
    // An input speed of 0 means the output's.
    return (control >> shift) & CONTROL_MODES.CBAUD || control & CONTROL_MODES.CBAUD;
  });

function storeSpeed({ memory }: GuestThread, settings: Address, speed: number, shift: number): number {
  if (speed > CONTROL_MODES.CBAUD) throw new ErrnoError("EINVAL");
  controlField.set(
    memory,
    settings,
    (controlField.get(memory, settings) & ~(CONTROL_MODES.CBAUD << shift)) | (speed << shift),
  );
  return 0;
}

const setSpeed = (shift: number) =>
  cFunction({ settings: pointerTo(termios), speed: speed_t }, setsErrno(int), (thread, { settings, speed }) =>
    storeSpeed(thread, settings, speed, shift),
  );

export const cfgetospeed = getSpeed(0);
export const cfgetispeed = getSpeed(INPUT_SPEED_SHIFT);
export const cfsetospeed = setSpeed(0);
export const cfsetispeed = setSpeed(INPUT_SPEED_SHIFT);

export const cfmakeraw = cFunction({ settings: pointerTo(termios) }, cVoid, ({ memory }, { settings }) => {
  const { c_iflag, c_oflag, c_cflag, c_lflag, c_cc } = termios.load(memory, settings);
  const { IGNBRK, BRKINT, PARMRK, ISTRIP, INLCR, IGNCR, ICRNL, IXON } = INPUT_MODES;
  const { ECHO, ECHONL, ICANON, ISIG, IEXTEN } = LOCAL_MODES;
  termios.store(memory, settings, {
    c_iflag: c_iflag & ~(IGNBRK | BRKINT | PARMRK | ISTRIP | INLCR | IGNCR | ICRNL | IXON),
    c_oflag: c_oflag & ~OUTPUT_MODES.OPOST,
    c_cflag: (c_cflag & ~CONTROL_MODES.PARENB) | CONTROL_MODES.CS8,
    c_lflag: c_lflag & ~(ECHO | ECHONL | ICANON | ISIG | IEXTEN),
    c_cc: c_cc.with(CONTROL_CHARACTERS.VMIN, 1).with(CONTROL_CHARACTERS.VTIME, 0),
  });
});
