import { BINARY_CCSID, codeSetOf, DEFAULT_EBCDIC_CCSID } from "@pase/ccsid";
import { ActivationGroup, DEFAULT_GROUP, EndReason, NEW_GROUP } from "../calls/activation.ts";
import { Call, type Callee } from "../calls/call.ts";
import { Termination } from "../calls/conditions.ts";
import type { ParameterList, Results, Values } from "../calls/parameters.ts";
import { runNow, runTask, type Task } from "../calls/tasks.ts";
import type { Encoding } from "../data/types.ts";
import { word } from "../messages/compose.ts";
import { EscapeMessage, escapeMessage } from "../messages/escape.ts";
import type { Message, MessageContent, MessageType } from "../messages/message.ts";
import { MessageQueue } from "../messages/queues.ts";
import { Library } from "../objects/libraries.ts";
import {
  AUTHORITIES,
  type Authority,
  type Contents,
  type IbmObject,
  type ObjectAttributes,
  type ObjectType,
  parseName,
  type QualifiedName,
} from "../objects/objects.ts";
import { Locals } from "./locals.ts";
import { printerStreams, type StandardStreams, type StreamFiles } from "./surroundings.ts";
import type { System } from "./system.ts";
import type { JobAttribute } from "./system-values.ts";

export interface JobOptions {
  readonly name?: string;
  readonly user?: string;
  readonly ccsid?: number;
  /** The job whose user, CCSID, library list and environment this one starts with. */
  readonly parent?: Job;
}

export interface SpooledFile {
  readonly name: string;
  readonly lines: readonly string[];
}

export const DEFAULT_USER = "QUSER";
const ESCAPE_SEVERITY = 40;
const MOST_SPOOLED_FILES = 9999;

/** A job's CCSID is an EBCDIC one, or 65535. */
export const isJobCcsid = (ccsid: number): boolean => ccsid === BINARY_CCSID || codeSetOf(ccsid)?.family === "ebcdic";

/** What CHGJOB sets and QUSRJOBI reports, and nothing here acts on. */
const DEFAULT_SETTINGS = {
  priority: 50,
  switches: "00000000",
  inquiryReply: "*RQD",
  logsClPrograms: "*NO",
  logging: "4 0 *SECLVL",
};

export class Job extends Locals {
  readonly system: System;
  name: string;
  readonly user: string;
  readonly number: string;
  readonly started: number;
  /** The job that it was started from. */
  readonly parent: Pick<Job, "name" | "user" | "number"> | undefined;
  readonly environment: Map<string, string>;
  readonly log = new MessageQueue();
  readonly temporaryLibrary: Library;
  readonly groups = new Set<ActivationGroup>();
  readonly defaultGroup: ActivationGroup;
  /** What commands have printed. */
  readonly spooledFiles: SpooledFile[] = [];
  currentLibrary: string | undefined;
  userLibraries: string[];
  /** Those that are not as the system values say. */
  readonly attributes: Map<JobAttribute, string>;
  readonly settings: typeof DEFAULT_SETTINGS;
  streams: StandardStreams = printerStreams(this);
  /** Absent from a job that has only the IBM i side. */
  streamFiles: StreamFiles | undefined;
  languageReturnCode = 0;
  userReturnCode = 0;
  /** How the job's text is stored. */
  encoding: Encoding = { ccsid: DEFAULT_EBCDIC_CCSID };
  #ccsid = DEFAULT_EBCDIC_CCSID;
  #marks = 0;

  constructor(system: System, number: string, { parent, ...options }: JobOptions) {
    super();
    this.system = system;
    this.number = number;
    this.name = options.name ?? "QP0ZSPWT";
    this.user = options.user ?? parent?.user ?? DEFAULT_USER;
    this.started = system.now();
    this.parent = parent && { name: parent.name, user: parent.user, number: parent.number };
    this.ccsid = options.ccsid ?? parent?.ccsid ?? system.ccsid;
    this.environment = new Map((parent ?? system).environment);
    this.currentLibrary = parent?.currentLibrary;
    this.userLibraries = [...(parent?.userLibraries ?? ["QGPL", "QTEMP"])];
    this.attributes = new Map(parent?.attributes);
    this.settings = { ...(parent?.settings ?? DEFAULT_SETTINGS) };
    this.temporaryLibrary = new Library(system, "QTEMP");
    this.defaultGroup = this.groupNamed(DEFAULT_GROUP);
    if (!system.qsys.find(this.user, "*USRPRF")) system.createUser(this.user);
  }

  get qualifiedName(): string {
    return `${this.number}/${this.user}/${this.name}`;
  }

  get ccsid(): number {
    return this.#ccsid;
  }

  set ccsid(ccsid: number) {
    if (!isJobCcsid(ccsid))
      throw new RangeError(`${ccsid} cannot be the CCSID of a job: use an EBCDIC one such as 37, 273 or 500, or 65535`);
    this.#ccsid = ccsid;
    this.encoding = { ccsid: ccsid === BINARY_CCSID ? DEFAULT_EBCDIC_CCSID : ccsid };
  }

  /** The CCSID of the job's text, which unlike `ccsid` is never 65535. */
  get defaultCcsid(): number {
    return this.encoding.ccsid;
  }

  attribute(name: JobAttribute): string {
    return this.attributes.get(name) ?? this.system.value(`Q${name}`);
  }

  /** Makes a spooled file. When the job has too many, the oldest goes. */
  print(name: string, lines: readonly string[]): void {
    if (this.spooledFiles.push({ name, lines }) > MOST_SPOOLED_FILES) this.spooledFiles.shift();
  }

  get libraryList(): string[] {
    return ["QSYS", ...(this.currentLibrary ? [this.currentLibrary] : []), ...this.userLibraries];
  }

  /** A library by name, with `*CURLIB` and QTEMP meaning this job's. */
  findLibrary(name: string): Library | undefined {
    const actual = name === "*CURLIB" ? (this.currentLibrary ?? "QGPL") : name;
    return actual === "QTEMP" ? this.temporaryLibrary : this.system.qsys.find(actual, "*LIB")?.content;
  }

  /** As `findLibrary`, but fails with CPF9810 or CPF9820. */
  library(name: string, authority: Authority = "*USE"): Library {
    const library = this.findLibrary(name);
    if (!library) throw escapeMessage("CPF9810", name);
    const object = this.system.qsys.find(library.name, "*LIB");
    if (object && !this.isAuthorized(object, authority)) throw escapeMessage("CPF9820", name);
    return library;
  }

  find<Type extends ObjectType>(qualifiedName: string | QualifiedName, type: Type): IbmObject<Type> | undefined {
    const { library, name } = parseName(qualifiedName);
    for (const candidate of library === "*LIBL" ? this.libraryList : [library]) {
      const object = this.findLibrary(candidate)?.find(name, type);
      if (object) return object;
    }
    return undefined;
  }

  /** As `find`, but checks authority, and fails with CPF9801, CPF9802, CPF9810 or CPF9820. */
  resolve<Type extends ObjectType>(
    qualifiedName: string | QualifiedName,
    type: Type,
    authority: Authority = "*USE",
  ): IbmObject<Type> {
    const { library, name } = parseName(qualifiedName);
    if (library !== "*LIBL") this.library(library);
    const object = this.find({ library, name }, type);
    if (!object) throw escapeMessage("CPF9801", type, name, library);
    this.checkAuthority(object, authority);
    return object;
  }

  /** Makes an object that the job's user owns. */
  create<Type extends ObjectType>(
    { library, name }: QualifiedName,
    type: Type,
    content: Contents[Type],
    attributes: ObjectAttributes,
  ): IbmObject<Type> {
    return this.library(library, "*CHANGE").add(name, type, content, { ...attributes, owner: this.user });
  }

  /** Fails with CPF2105, CPF2110 or CPF2189. */
  delete({ library, name }: QualifiedName, type: ObjectType): IbmObject {
    if (library !== "*LIBL" && !this.findLibrary(library)) throw escapeMessage("CPF2110", library);
    const object = this.find({ library, name }, type);
    if (!object) throw escapeMessage("CPF2105", name, library, type);
    if (!this.isAuthorized(object, "*ALL")) throw escapeMessage("CPF2189", name, object.library.name, type);
    object.library.delete(object);
    return object;
  }

  isAuthorized(object: IbmObject, wanted: Authority): boolean {
    const held =
      object.privateAuthorities.get(this.user) ?? (object.owner === this.user ? "*ALL" : object.publicAuthority);
    if (AUTHORITIES.indexOf(held) >= AUTHORITIES.indexOf(wanted)) return true;
    return this.system.qsys.find(this.user, "*USRPRF")?.content.hasAllObjects ?? false;
  }

  checkAuthority(object: IbmObject, wanted: Authority): void {
    if (!this.isAuthorized(object, wanted))
      throw escapeMessage("CPF9802", object.type, object.name, object.library.name);
  }

  nextMark(): number {
    return ++this.#marks;
  }

  /** The group of that name, made if need be. `*NEW` always makes one. */
  groupNamed(name: string): ActivationGroup {
    const existing = name === NEW_GROUP ? undefined : [...this.groups].find((group) => group.name === name);
    const group = existing ?? new ActivationGroup(this, name);
    this.groups.add(group);
    return group;
  }

  /** Makes a message, and puts it on no queue yet. */
  compose(type: MessageType, content: MessageContent, from: Call, queue: Message["queue"]): Message {
    return {
      ...word(this, content, type === "*ESCAPE" ? ESCAPE_SEVERITY : 0),
      type,
      key: this.system.nextMessageKey(),
      time: this.system.now(),
      sender: { job: this, program: from.programName, procedure: from.name },
      queue,
      isNew: true,
      isHandled: false,
    };
  }

  /** Puts a message on a queue: an entry's, a named one, or as `log` the job's external queue. It raises nothing. */
  send(type: MessageType, content: MessageContent, from: Call, queue: Message["queue"]): Message {
    const message = this.compose(type, content, from, queue);
    if (type !== "*STATUS") (queue instanceof MessageQueue ? queue : this.log).add(message);
    this.system.observer?.({ kind: "message", message });
    return message;
  }

  /** The oldest entry of a new call stack. Every exception that reaches it is thrown to its code. */
  newStack(name = "QCMD"): Call {
    const entry = new Call(this.defaultGroup, undefined, { name }, { places: [] });
    entry.monitored = [""];
    return entry;
  }

  /** Runs `body` as the oldest entry of a new call stack. */
  *within<Result>(body: (call: Call) => Task<Result>): Task<Result> {
    const entry = this.newStack();
    try {
      return yield* body(entry);
    } catch (error) {
      const failure =
        error instanceof Termination
          ? new EscapeMessage("CPF9898", { data: ["The run was ended at the start of the call stack"] })
          : error;
      if (failure instanceof EscapeMessage) failure.send(entry, entry);
      throw failure;
    }
  }

  /** Calls a program or procedure with ordinary values. It rejects with an `EscapeMessage` if the call fails. */
  call<P extends ParameterList>(callee: Callee<P>, values?: NoInfer<Values<P>>, prototype?: P): Promise<Results<P>> {
    return runTask(this.within((call) => call.invoke(callee, values, prototype)));
  }

  /** As `call`, for a callee that does not wait. */
  callSync<P extends ParameterList>(callee: Callee<P>, values?: NoInfer<Values<P>>, prototype?: P): Results<P> {
    return runNow(this.within((call) => call.invoke(callee, values, prototype)));
  }

  /** Ends the job's groups, newest first, and empties QTEMP. The log can still be read. */
  *end(entry = this.newStack()): Task {
    for (const group of [...this.groups].reverse()) yield* entry.monitor(group.end(EndReason.jobEnding, entry));
    this.discard();
  }

  /** Ends the job without running any exit procedure. */
  discard(): void {
    this.system.jobs.delete(this);
    for (const group of [...this.groups]) group.discard();
    this.temporaryLibrary.destroy();
  }
}
