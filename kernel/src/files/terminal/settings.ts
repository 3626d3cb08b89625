// The `termios` settings, with AIX's numbers.

export interface TerminalSettings {
  input: number;
  output: number;
  control: number;
  local: number;
  characters: number[];
}

export const INPUT_MODES = {
  IGNBRK: 0x1,
  BRKINT: 0x2,
  IGNPAR: 0x4,
  PARMRK: 0x8,
  INPCK: 0x10,
  ISTRIP: 0x20,
  INLCR: 0x40,
  IGNCR: 0x80,
  ICRNL: 0x100,
  IXON: 0x200,
  IXOFF: 0x400,
  IUCLC: 0x800,
  IXANY: 0x1000,
  IMAXBEL: 0x1_0000,
} as const;

export const OUTPUT_MODES = {
  OPOST: 0x1,
  OLCUC: 0x2,
  ONLCR: 0x4,
  OCRNL: 0x8,
  ONOCR: 0x10,
  ONLRET: 0x20,
  OFILL: 0x40,
  OFDEL: 0x80,
  TAB3: 0xc00,
} as const;

export const CONTROL_MODES = {
  CBAUD: 0xf,
  CSIZE: 0x30,
  CS5: 0,
  CS6: 0x10,
  CS7: 0x20,
  CS8: 0x30,
  CSTOPB: 0x40,
  CREAD: 0x80,
  PARENB: 0x100,
  PARODD: 0x200,
  HUPCL: 0x400,
  CLOCAL: 0x800,
  CIBAUD: 0xf_0000,
} as const;

export const LOCAL_MODES = {
  ISIG: 0x1,
  ICANON: 0x2,
  XCASE: 0x4,
  ECHO: 0x8,
  ECHOE: 0x10,
  ECHOK: 0x20,
  ECHONL: 0x40,
  NOFLSH: 0x80,
  TOSTOP: 0x1_0000,
  ECHOCTL: 0x2_0000,
  ECHOPRT: 0x4_0000,
  ECHOKE: 0x8_0000,
  FLUSHO: 0x10_0000,
  IEXTEN: 0x20_0000,
  PENDIN: 0x2000_0000,
} as const;

/** Indices into `characters`. As in System V, VMIN and VTIME share their places with VEOF and VEOL. */
export const CONTROL_CHARACTERS = {
  VINTR: 0,
  VQUIT: 1,
  VERASE: 2,
  VKILL: 3,
  VEOF: 4,
  VMIN: 4,
  VEOL: 5,
  VTIME: 5,
  VEOL2: 6,
  VSTART: 7,
  VSTOP: 8,
  VSUSP: 9,
  VDSUSP: 10,
  VREPRINT: 11,
  VDISCRD: 12,
  VWERSE: 13,
  VLNEXT: 14,
} as const;

export const NCCS = 16;
export const DISABLED_CHARACTER = 0xff;
export const B38400 = 0xf;

const control = (key: string): number => key.charCodeAt(0) ^ 0x40;

export function defaultSettings(): TerminalSettings {
  const { ISIG, ICANON, ECHO, ECHOE, ECHOK, ECHOCTL, ECHOKE, IEXTEN } = LOCAL_MODES;
  return {
    input: INPUT_MODES.BRKINT | INPUT_MODES.ICRNL | INPUT_MODES.IXON,
    output: OUTPUT_MODES.OPOST | OUTPUT_MODES.ONLCR,
    control: B38400 | CONTROL_MODES.CS8 | CONTROL_MODES.CREAD | CONTROL_MODES.HUPCL,
    local: ISIG | ICANON | ECHO | ECHOE | ECHOK | ECHOCTL | ECHOKE | IEXTEN,
    // In the order of CONTROL_CHARACTERS. "@" gives NUL, which ends no line.
    characters: [..."C\\?UD@@QSZYROWV@"].map(control),
  };
}
