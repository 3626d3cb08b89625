import { type Header, header } from "../declare/index.ts";
import * as accessLists from "../files/access-lists.ts";
import * as control from "../files/control.ts";
import * as descriptors from "../files/descriptors.ts";
import * as directories from "../files/directories.ts";
import * as ioctl from "../files/ioctl.ts";
import * as locking from "../files/locking.ts";
import * as modes from "../files/modes.ts";
import * as mountTable from "../files/mount-table.ts";
import * as names from "../files/names.ts";
import * as opening from "../files/opening.ts";
import * as pathLimits from "../files/path-limits.ts";
import * as polling from "../files/polling.ts";
import * as pollsets from "../files/pollsets.ts";
import * as scanning from "../files/scanning.ts";
import * as selecting from "../files/selecting.ts";
import * as status from "../files/status.ts";
import * as times from "../files/times.ts";
import * as vectors from "../files/vectors.ts";
import * as volumes from "../files/volumes.ts";
import * as walking from "../files/walking.ts";
import * as keys from "../ipc/keys.ts";
import * as messages from "../ipc/messages.ts";
import * as semaphores from "../ipc/semaphores.ts";
import * as sharedMemory from "../ipc/shared-memory.ts";
import * as addressInfo from "../net/address-info.ts";
import * as addressText from "../net/address-text.ts";
import * as addresses from "../net/addresses.ts";
import * as databases from "../net/databases.ts";
import * as interfaces from "../net/interfaces.ts";
import * as internet from "../net/internet.ts";
import * as options from "../net/options.ts";
import * as reentrant from "../net/reentrant.ts";
import * as sendFile from "../net/send-file.ts";
import * as sockets from "../net/sockets.ts";
import * as transfer from "../net/transfer.ts";
import * as terminalNames from "../terminal/names.ts";
import * as termcap from "../terminal/termcap.ts";
import * as termios from "../terminal/termios.ts";

const { tcpOptions } = internet;
const { utimbuf } = times;

/** Files, terminals, sockets and System V IPC. */
export const fileHeaders: readonly Header[] = [
  header("unistd.h", descriptors, names, pathLimits, terminalNames),
  header("fcntl.h", opening, control, locking),
  header("sys/stat.h", status, modes, times),
  header("utime.h", { utimbuf }),
  header("sys/statvfs.h", volumes),
  header("sys/acl.h", accessLists),
  header("sys/vmount.h", mountTable),
  header("termcap.h", termcap),
  header("sys/uio.h", vectors),
  header("dirent.h", directories, scanning),
  header("ftw.h", walking),
  header("poll.h", polling),
  header("sys/pollset.h", pollsets),
  header("sys/select.h", selecting),
  header("sys/ioctl.h", ioctl),
  header("termios.h", termios),
  header("sys/socket.h", addresses, sockets, transfer, options, sendFile),
  header("netinet/in.h", internet),
  header("netinet/tcp.h", { tcpOptions }),
  header("arpa/inet.h", addressText),
  header("netdb.h", addressInfo, databases, reentrant),
  header("net/if.h", interfaces),
  header("sys/ipc.h", keys),
  header("sys/msg.h", messages),
  header("sys/sem.h", semaphores),
  header("sys/shm.h", sharedMemory),
];
