import type { Program, ServiceProgram } from "../calls/declarations.ts";
import type { Command } from "../cl/command.ts";
import { machineException } from "../messages/escape.ts";
import type { MessageFile } from "../messages/files.ts";
import type { MessageQueue } from "../messages/queues.ts";
import type { SystemPointer } from "../storage/pointers.ts";
import type { DataArea } from "./data-areas.ts";
import type { DataQueue } from "./data-queues.ts";
import type { Library } from "./libraries.ts";
import type { UserSpace } from "./user-spaces.ts";

export interface UserProfile {
  /** The special authority *ALLOBJ. */
  readonly hasAllObjects: boolean;
  readonly homeDirectory: string;
}

/** What an object of each type holds. */
export interface Contents {
  "*LIB": Library;
  "*PGM": Program;
  "*SRVPGM": ServiceProgram;
  "*CMD": Command;
  "*MSGF": MessageFile;
  "*MSGQ": MessageQueue;
  "*DTAARA": DataArea;
  "*DTAQ": DataQueue;
  "*USRSPC": UserSpace;
  "*USRPRF": UserProfile;
}

export type ObjectType = keyof Contents;

/** The machine's type and subtype of each. */
export const TYPE_CODES: Record<ObjectType, number> = {
  "*LIB": 0x0401,
  "*PGM": 0x0201,
  "*SRVPGM": 0x0203,
  "*CMD": 0x1905,
  "*MSGF": 0x0e03,
  "*MSGQ": 0x1902,
  "*DTAARA": 0x190a,
  "*DTAQ": 0x0a01,
  "*USRSPC": 0x1934,
  "*USRPRF": 0x0801,
};

export const OBJECT_TYPES = Object.keys(TYPE_CODES) as ObjectType[];

/** Each includes those before it. */
export const AUTHORITIES = ["*EXCLUDE", "*USE", "*CHANGE", "*ALL"] as const;
export type Authority = (typeof AUTHORITIES)[number];

export interface ObjectAttributes {
  readonly owner?: string;
  readonly publicAuthority?: Authority;
  readonly text?: string;
}

export const isValidName = (name: string): boolean => /^[A-Z$#@][A-Z0-9$#@_.]{0,9}$/.test(name);

export interface QualifiedName {
  /** A library's name, `*LIBL` or `*CURLIB`. */
  readonly library: string;
  readonly name: string;
}

/** Reads "LIB/NAME", or "NAME" for one that the library list finds. Text is folded to upper case, as CL does. */
export function parseName(name: string | QualifiedName): QualifiedName {
  if (typeof name !== "string") return name;
  const [first, ...rest] = name.toUpperCase().split("/");
  return rest.length === 0 ? { library: "*LIBL", name: first } : { library: first, name: rest.join("/") };
}

export class IbmObject<Type extends ObjectType = ObjectType> {
  readonly library: Library;
  readonly name: string;
  readonly type: Type;
  readonly content: Contents[Type];
  readonly pointer: SystemPointer;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly privateAuthorities = new Map<string, Authority>();
  owner: string;
  publicAuthority: Authority;
  text: string;
  isDeleted = false;

  constructor(library: Library, name: string, type: Type, content: Contents[Type], attributes: ObjectAttributes) {
    this.library = library;
    this.name = name;
    this.type = type;
    this.content = content;
    this.pointer = { kind: "system", address: library.system.nextAddress(), object: this };
    this.created = library.system.now();
    this.owner = attributes.owner ?? "QSYS";
    this.publicAuthority = attributes.publicAuthority ?? "*CHANGE";
    this.text = attributes.text ?? "";
  }

  get qualifiedName(): string {
    return `${this.library.name}/${this.name}`;
  }

  is<Wanted extends ObjectType>(type: Wanted): this is IbmObject<Wanted> {
    return (this.type as ObjectType) === type;
  }

  /** For use through a pointer, which may have outlived the object. */
  checkExists(): void {
    if (this.isDeleted) throw machineException("MCH3402", `${this.qualifiedName}, which has been deleted`);
  }
}
