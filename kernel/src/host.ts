// Everything that reaches a machine from outside. Failures are thrown as `ErrnoError`s.
import type { ErrnoError } from "./errno.ts";
import type { Path } from "./files/path.ts";
import type { Volume, VolumeFile } from "./files/volume.ts";
import type { HostTime } from "./scheduler/clock.ts";

export interface Host {
  readonly time: HostTime;
  readonly network: HostNetwork;
  /** The tree under one of the host's directories. A relative path starts at `workingDirectory()`. */
  volume(directory: Path): Volume;
  workingDirectory(): Path;
  identity(): HostIdentity;
  /** Standard input, output or error, or undefined if the host has it closed. Outputs that lead to one place are one object. */
  standardStream(number: 0 | 1 | 2): StandardStream | undefined;
  /** The terminal that the host process runs on, even when no standard stream leads to it. */
  terminal(): HostTerminal | undefined;
  /** An Olson name, such as "Europe/Berlin". */
  timeZone(): string;
  random(into: Uint8Array): void;
  /** Hands the host's signals to `handler` in place of their usual effect, until the result is called. */
  catchSignals(handler: (signal: HostSignal) => void): () => void;
  /** Stops the host's job as Ctrl-Z does, and returns once it has been continued. */
  suspend(): void;
  /** Delivers pending output, restores the terminal and lets go of the standard streams. */
  close(): Promise<void>;
}

export interface HostIdentity {
  uid: number;
  gid: number;
  groups: number[];
  umask: number;
  userName: string;
  hostName: string;
}

export type HostSignal = "SIGHUP" | "SIGINT" | "SIGQUIT" | "SIGTERM" | "SIGTSTP" | "SIGUSR2" | "SIGWINCH";

export type StandardStream =
  | { kind: "file"; file: VolumeFile; offset: number }
  | { kind: "pipe"; stream: HostStream }
  | { kind: "terminal"; terminal: HostTerminal };

/** Bytes in one or both directions. Nothing here blocks. */
export interface HostStream {
  /** At most `limit` bytes: none at the end of input, undefined when none have come yet. */
  read(limit: number): Uint8Array | undefined;
  /** How many of the bytes were taken, which is 0 while the stream is full. */
  write(bytes: Uint8Array): number;
  /** Whether `read` would give a result. If not, `onChange` is called when it would. */
  readable(): boolean;
  /** Whether all that `write` took has left. If not, `onChange` is called when it has. */
  writable(): boolean;
  onChange?: () => void;
  close(): void;
}

export interface HostTerminal extends HostStream {
  /** In raw mode the host neither echoes, edits lines nor turns keys into signals. */
  setRaw(raw: boolean): void;
  size(): { rows: number; columns: number };
}

/** An IPv4 address of 4 bytes or an IPv6 address of 16, with a port. */
export interface Endpoint {
  address: Uint8Array;
  port: number;
}

/** Where a stream socket leads: an Internet endpoint, or the host's path of a Unix-domain socket. */
export type HostAddress = Endpoint | { path: Path };

export interface HostNetwork {
  connect(to: HostAddress, from?: Endpoint): Promise<HostConnection>;
  listen(at: HostAddress, ipv6Only: boolean, accept: (connection: HostConnection) => void): Promise<HostListener>;
  bindDatagrams(at: Endpoint, ipv6Only: boolean, events: DatagramEvents): Promise<HostDatagramSocket>;
  /** The addresses of a host name; none if it is unknown. */
  lookUp(name: string): Promise<Uint8Array[]>;
  nameOf(address: Uint8Array): Promise<string | undefined>;
  interfaces(): NetworkInterface[];
}

export interface HostConnection extends HostStream {
  /** Both are undefined for a Unix-domain socket. */
  readonly local?: Endpoint;
  readonly remote?: Endpoint;
  /** Tells the peer that nothing more will be written. */
  shutDown(): void;
  /** Closes it so that the peer sees a reset. */
  reset(): void;
  setKeepAlive(enabled: boolean): void;
}

export interface HostListener {
  readonly port: number;
  close(): void;
}

export interface DatagramEvents {
  receive(bytes: Uint8Array, from: Endpoint): void;
  fail(error: ErrnoError): void;
}

export interface HostDatagramSocket extends HostListener {
  /** Gives the local address that the route to `to` starts from. */
  connect(to: Endpoint): Promise<Uint8Array>;
  disconnect(): void;
  send(bytes: Uint8Array, to: Endpoint): Promise<void>;
  setBroadcast(enabled: boolean): void;
  setMembership(group: Uint8Array, member: boolean): void;
}

export interface NetworkInterface {
  name: string;
  loopback: boolean;
  addresses: { address: Uint8Array; netmask: Uint8Array }[];
}
