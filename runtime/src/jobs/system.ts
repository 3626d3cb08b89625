import { SHIPPED } from "../built-ins.ts";
import type { Call } from "../calls/call.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { Message } from "../messages/message.ts";
import { MessageQueue } from "../messages/queues.ts";
import { type Declaration, type Declarations, Library } from "../objects/libraries.ts";
import { type IbmObject, isValidName, type ObjectAttributes, parseName } from "../objects/objects.ts";
import { SpacePointer } from "../storage/pointers.ts";
import { ByteSpace } from "../storage/space.ts";
import { Job, type JobOptions } from "./job.ts";
import { Locals } from "./locals.ts";
import { SYSTEM_VALUES } from "./system-values.ts";

/** What happens on the ILE side, as it happens. */
export type IleEvent =
  | { readonly kind: "call"; readonly call: Call; readonly inputs: Record<string, unknown> }
  /** `failure` is the id of the message that ended the call, or "ended". */
  | {
      readonly kind: "return";
      readonly call: Call;
      readonly outputs: Record<string, unknown>;
      readonly failure?: string;
    }
  | { readonly kind: "message"; readonly message: Message };

export interface SystemOptions {
  /** Milliseconds since 1970. */
  readonly now?: () => number;
  /** Minutes east of Greenwich, at a time. */
  readonly utcOffset?: (time: number) => number;
  /** The system value QCCSID, which new jobs take. */
  readonly ccsid?: number;
  /** More for QSYS. */
  readonly shipped?: Declarations;
}

/** Each object and space has a 16 MiB segment of single-level storage, from here up. */
const FIRST_SEGMENT = 0xc000_0000_00n;
const SEGMENT_BITS = 24n;
const FIRST_JOB_NUMBER = 100_001;

/** One IBM i system: its libraries and its jobs. */
export class System extends Locals {
  readonly now: () => number;
  readonly utcOffset: (time: number) => number;
  readonly started: number;
  readonly ccsid: number;
  readonly qsys: Library;
  readonly jobs = new Set<Job>();
  /** System-level environment variables, which new jobs copy. */
  readonly environment = new Map<string, string>();
  /** The system values that have been changed. */
  readonly changedValues = new Map<string, string>();
  observer: ((event: IleEvent) => void) | undefined;
  #segments = 0;
  #keys = 0;
  #jobs = 0;

  constructor(options: SystemOptions = {}) {
    super();
    this.now = options.now ?? Date.now;
    this.utcOffset = options.utcOffset ?? (() => 0);
    this.started = this.now();
    this.ccsid = options.ccsid ?? 37;
    this.qsys = new Library(this, "QSYS", [options.shipped ?? {}, ...SHIPPED]);
    this.qsys.add("QSYS", "*LIB", this.qsys, { text: "System library", publicAuthority: "*USE" });
    this.createLibrary("QGPL", { text: "General purpose library" });
    this.qsys.add("QSYSOPR", "*MSGQ", new MessageQueue(), { text: "System operator's messages" });
    this.createUser("QSECOFR", true);
  }

  /** The local time, as a Date whose UTC fields read as the wall clock does. */
  localTime(time = this.now()): Date {
    return new Date(time + this.utcOffset(time) * 60_000);
  }

  /** One of `SYSTEM_VALUES`, as text. */
  value(name: string): string {
    const { initial } = SYSTEM_VALUES[name];
    return this.changedValues.get(name) ?? (typeof initial === "string" ? initial : initial(this));
  }

  nextAddress(): bigint {
    return (FIRST_SEGMENT + BigInt(++this.#segments)) << SEGMENT_BITS;
  }

  nextMessageKey(): number {
    return ++this.#keys;
  }

  /** A new space of so many zero bytes, or one that works on the given bytes in place. */
  allocate(size: number | Uint8Array): SpacePointer {
    return new SpacePointer(new ByteSpace(this.nextAddress(), typeof size === "number" ? new Uint8Array(size) : size));
  }

  createLibrary(name: string, attributes: ObjectAttributes = {}): Library {
    if (name === "QTEMP" || this.qsys.find(name, "*LIB")) throw escapeMessage("CPF2111", name);
    return this.qsys.add(name, "*LIB", new Library(this, name), attributes).content;
  }

  /** Each user has a message queue of the same name. */
  createUser(name: string, hasAllObjects = false): IbmObject<"*USRPRF"> {
    const profile = this.qsys.add(
      name,
      "*USRPRF",
      { hasAllObjects, homeDirectory: `/home/${name}` },
      { owner: name, publicAuthority: "*EXCLUDE" },
    );
    if (!this.qsys.find(name, "*MSGQ")) this.qsys.add(name, "*MSGQ", new MessageQueue(), { owner: name });
    return profile;
  }

  /** Installs a program, service program or message file as "LIB/NAME", or in QGPL. Its library is made if need be. */
  install(qualifiedName: string, declaration: Declaration, attributes: ObjectAttributes = {}): IbmObject {
    const { library: given, name } = parseName(qualifiedName);
    const library = given === "*LIBL" ? "QGPL" : given;
    if (!isValidName(library) || !isValidName(name) || library === "QTEMP") {
      throw new TypeError(
        `"${qualifiedName}" is not LIBRARY/NAME: each has 1 to 10 letters and digits, and QTEMP belongs to a job`,
      );
    }
    if (!["*PGM", "*SRVPGM", "*MSGF"].includes(declaration?.objectType)) {
      throw new TypeError(`${qualifiedName} must be declared with program(), serviceProgram() or messageFile()`);
    }
    const home = this.qsys.find(library, "*LIB")?.content ?? this.createLibrary(library, { owner: attributes.owner });
    return home.install(name, declaration, attributes);
  }

  /** The message files that the system ships. */
  messageFiles(): IbmObject<"*MSGF">[] {
    return this.local(shippedMessageFiles).flatMap((name) => this.qsys.find(name, "*MSGF") ?? []);
  }

  startJob(options: JobOptions = {}): Job {
    const job = new Job(this, String(FIRST_JOB_NUMBER + this.#jobs++).slice(-6), options);
    this.jobs.add(job);
    return job;
  }
}

const shippedMessageFiles = (): string[] =>
  SHIPPED.flatMap((declarations) =>
    Object.keys(declarations).filter((name) => declarations[name].objectType === "*MSGF"),
  );
