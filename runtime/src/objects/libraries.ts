import type { Program, ServiceProgram } from "../calls/declarations.ts";
import type { Command } from "../cl/command.ts";
import type { System } from "../jobs/system.ts";
import { escapeMessage } from "../messages/escape.ts";
import { MessageFile, type MessageFileDeclaration } from "../messages/files.ts";
import { type Contents, IbmObject, type ObjectAttributes, type ObjectType } from "./objects.ts";

/** What can be declared once and installed in any number of systems. */
export type Declaration = Program | ServiceProgram | MessageFileDeclaration | Command;

/** Declarations by object name. */
export type Declarations = Readonly<Record<string, Declaration>>;

export class Library {
  readonly system: System;
  readonly name: string;
  readonly #objects = new Map<string, IbmObject>();
  /** These become objects when they are first looked for. */
  readonly #shipped: readonly Declarations[];
  readonly #installed = new Set<string>();

  constructor(system: System, name: string, shipped: readonly Declarations[] = []) {
    this.system = system;
    this.name = name;
    this.#shipped = shipped;
  }

  find<Type extends ObjectType>(name: string, type: Type): IbmObject<Type> | undefined {
    this.#installShipped(name);
    return this.#objects.get(name + type) as IbmObject<Type> | undefined;
  }

  /** By name, then type. */
  objects(): IbmObject[] {
    for (const name of this.#shipped.flatMap(Object.keys)) this.#installShipped(name);
    return [...this.#objects.keys()].sort().map((key) => this.#objects.get(key) as IbmObject);
  }

  add<Type extends ObjectType>(
    name: string,
    type: Type,
    content: Contents[Type],
    attributes: ObjectAttributes = {},
  ): IbmObject<Type> {
    if (this.find(name, type)) throw escapeMessage("CPF9870", type, name, this.name);
    const object = new IbmObject(this, name, type, content, attributes);
    this.#objects.set(name + type, object);
    return object;
  }

  /** Makes an object of a declaration, in place of any of the same name and type. */
  install(name: string, declaration: Declaration, attributes: ObjectAttributes = {}): IbmObject {
    const existing = this.find(name, declaration.objectType);
    if (existing) this.delete(existing);
    const content = declaration.objectType === "*MSGF" ? new MessageFile(declaration.tables) : declaration;
    return this.add(name, declaration.objectType, content, {
      text: "summary" in declaration ? declaration.summary : "",
      ...attributes,
    });
  }

  delete(object: IbmObject): void {
    this.#objects.delete(object.name + object.type);
    object.isDeleted = true;
    if ("destroy" in object.content) object.content.destroy();
  }

  /** Deletes all that the library holds. */
  destroy(): void {
    for (const object of this.objects()) this.delete(object);
  }

  #installShipped(name: string): void {
    const declaration = this.#shipped.find((declarations) => Object.hasOwn(declarations, name))?.[name];
    if (!declaration || this.#installed.has(name)) return;
    this.#installed.add(name);
    this.install(name, declaration, { publicAuthority: "*USE" });
  }
}
