import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, O_NDELAY, O_NONBLOCK } from "@pase/kernel";
import {
  cConstants,
  cFunction,
  cStruct,
  hex,
  int,
  oneOf,
  orErrno,
  uint,
  ushort,
  varargs,
  voidPointer,
} from "../declare/index.ts";
import { describeInterface, interfaceRequests } from "../net/interfaces.ts";
import { socketOf } from "../net/sockets.ts";
import {
  moments,
  tcflush,
  tcgetattr,
  tcgetpgrp,
  tcgetsid,
  tcsetattr,
  tcsetpgrp,
  terminalOf,
} from "../terminal/termios.ts";

export const winsize = cStruct("struct winsize", {
  ws_row: ushort,
  ws_col: ushort,
  ws_xpixel: ushort,
  ws_ypixel: ushort,
});

/** `argument` is what the request's third argument points to. */
type Request = (thread: GuestThread, fd: number, argument: Address) => unknown;

const setAttributes =
  (when: keyof typeof moments.values): Request =>
  (thread, fd, settings) =>
    tcsetattr.body(thread, { fd, when: moments.values[when], settings });

const getNumber =
  (get: (thread: GuestThread, args: { fd: number }) => unknown): Request =>
  (thread, fd, result) =>
    int.store(thread.memory, result, Number(get(thread, { fd })));

const REQUESTS: Record<string, [number, Request]> = {
  FIOCLEX: [0x2000_6601, ({ process }, fd) => process.files.descriptors.setCloseOnExec(fd, true)],
  FIONCLEX: [0x2000_6602, ({ process }, fd) => process.files.descriptors.setCloseOnExec(fd, false)],
  FIONREAD: [
    0x4004_667f,
    getNumber(({ process }, { fd }) => Math.min(process.files.descriptors.get(fd).available(), 2 ** 31 - 1)),
  ],
  FIONBIO: [
    0x8004_667e,
    ({ process, memory }, fd, enabled) => {
      const file = process.files.descriptors.get(fd);
      file.flags = int.load(memory, enabled) ? file.flags | O_NONBLOCK : file.flags & ~(O_NONBLOCK | O_NDELAY);
    },
  ],
  TCGETS: [0x5401, (thread, fd, settings) => tcgetattr.body(thread, { fd, settings })],
  TCSETS: [0x5402, setAttributes("TCSANOW")],
  TCSETSW: [0x5403, setAttributes("TCSADRAIN")],
  TCSETSF: [0x5404, setAttributes("TCSAFLUSH")],
  TCFLSH: [0x540c, (thread, fd, queue) => tcflush.body(thread, { fd, queue })],
  TIOCGPGRP: [0x4004_7477, getNumber(tcgetpgrp.body)],
  TIOCGSID: [0x4004_7448, getNumber(tcgetsid.body)],
  TIOCSPGRP: [
    0x8004_7476,
    (thread, fd, group) => tcsetpgrp.body(thread, { fd, group: int.load(thread.memory, group) }),
  ],
  TIOCGWINSZ: [
    0x4008_7468,
    (thread, fd, size) => {
      const { rows, columns } = terminalOf(thread, fd).size();
      winsize.store(thread.memory, size, { ws_row: rows, ws_col: columns });
    },
  ],
  TIOCSWINSZ: [
    0x8008_7467,
    (thread, fd, size) => {
      const { ws_row, ws_col } = winsize.load(thread.memory, size);
      terminalOf(thread, fd).resize({ rows: ws_row, columns: ws_col });
    },
  ],
  TIOCNOTTY: [
    0x2000_7471,
    (thread, fd) => {
      terminalOf(thread, fd);
      thread.process.files.terminal = () => undefined;
    },
  ],
};

export const requests = cConstants(
  Object.fromEntries(Object.entries(REQUESTS).map(([name, [number]]) => [name, number])),
);

export const ioctl = cFunction(
  { fd: int, request: oneOf(hex(uint), requests), rest: varargs },
  orErrno(int),
  (thread, { fd, request, rest }) => {
    thread.process.files.descriptors.get(fd);
    const known = Object.values(REQUESTS).find(([number]) => number === request);
    if (known) known[1](thread, fd, rest.next(voidPointer));
    else if (Object.values<number>(interfaceRequests.values).includes(request) && socketOf(thread, fd)) {
      describeInterface(thread, request, rest.next(voidPointer));
    } else throw new ErrnoError("ENOTTY");
    return 0;
  },
  { partial: "Serves the requests in <sys/ioctl.h> and <net/if.h>. Others give ENOTTY." },
);
