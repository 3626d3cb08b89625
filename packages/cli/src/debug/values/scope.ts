import type { Image, Module } from "@pase/kernel";
import {
  arrayType,
  type FrameState,
  type Place,
  type SourceFunction,
  type SourceType,
  type SourceVariable,
} from "@pase/xcoff";
import { Mistake } from "../mistake.ts";
import { type PaseFrame, REGISTER_COUNT, siteOfFrame } from "../program/frames.ts";
import { builtinsNamed, functionsNamed } from "../program/places.ts";
import { placeOf, type Site, symbolsOf } from "../program/symbols.ts";
import { CODE, lost, numberedRegister } from "./registers.ts";
import {
  CHAR,
  encode,
  fromBytes,
  INT,
  inMemory,
  isSigned,
  readMemory,
  scalarOf,
  toBytes,
  unsignedType,
  type Value,
} from "./value.ts";

const MOST_PIECE_BYTES = 256;

/** The names that can be seen from one stack frame. */
export class Scope {
  readonly frame: PaseFrame;
  readonly image: Image;
  readonly site: Site;
  /** The frame's function and those inlined into it, the innermost last. It is empty without DWARF. */
  readonly functions: readonly SourceFunction[];

  constructor(frame: PaseFrame) {
    this.frame = frame;
    this.image = frame.thread.image;
    this.site = siteOfFrame(frame);
    const { module, linkAddress } = this.site;
    this.functions = module ? symbolsOf(module).info.functionsAt(linkAddress) : [];
  }

  find(name: string): Value | undefined {
    const { image, frame, site } = this;
    const local = this.functions.flatMap(({ variables }) => variables).findLast((each) => each.name === name);
    if (local) return this.valueOf(local);
    for (const module of this.#modules) {
      const global = symbolsOf(module).info.global(name, module === site.module ? site.linkAddress : 0);
      if (global) return this.valueOf(global, module);
    }
    const at = (type: SourceType, address: number): Value => inMemory(image, type, image.memory.valueOf(address));
    if (name === "errno") return at(INT, frame.thread.errnoAddress);
    const [found] = functionsNamed(image, name);
    const entry = found ? found.module.textAddress(found.code.address) : builtinsNamed(image, name)[0];
    if (entry !== undefined) return at(CODE, entry);
    for (const module of this.#modules) {
      const { address, size = INT.size } = symbolsOf(module).variable(name) ?? {};
      // With no DWARF, only its size hints at its type.
      if (address !== undefined)
        return at([2, 4, 8].includes(size) ? { ...INT, size } : arrayType(CHAR, size), address);
    }
    return undefined;
  }

  type(keyword: string, name: string): SourceType | undefined {
    for (const module of this.#modules) {
      const type = symbolsOf(module).info.type(keyword, name, this.site.linkAddress);
      if (type) return type;
    }
    return undefined;
  }

  valueOf({ type, locate }: SourceVariable, module = this.site.module as Module): Value {
    const location = locate(this.#stateIn(module));
    if (location.kind !== "pieces") return this.#at(location, type);
    const pieces = location.pieces.map(({ place, size }) =>
      this.#at(place, unsignedType(Math.min(size, MOST_PIECE_BYTES))),
    );
    return { type, read: () => Buffer.concat(pieces.map((piece) => piece.read())) };
  }

  get #modules(): Set<Module> {
    const { all, program } = this.image.modules;
    return new Set([this.site.module ?? program, ...all]);
  }

  #at(place: Place, type: SourceType): Value {
    if (place.kind === "memory") return inMemory(this.image, type, place.address);
    if (place.kind === "nowhere") return lost(type);
    if (place.kind === "constant") return { type, read: () => toBytes(place.value, type.size) };
    const register = numberedRegister(this.frame, place.number);
    const { write } = register;
    // A floating-point register holds a `float` as a double.
    if (place.number >= REGISTER_COUNT && type.kind === "float") {
      const store =
        write && ((bytes: Uint8Array) => write(encode(register.type, scalarOf({ type, read: () => bytes }))));
      return { type, read: () => encode(type, scalarOf(register)), write: store };
    }
    const extend = (bytes: Uint8Array): bigint =>
      (isSigned(type) ? BigInt.asIntN : BigInt.asUintN)(8 * bytes.length, fromBytes(bytes));
    return {
      type,
      read: () => toBytes(fromBytes(register.read()), type.size),
      write: write && ((bytes) => write(toBytes(extend(bytes), register.type.size))),
    };
  }

  #stateIn(module: Module): FrameState {
    const { image, frame } = this;
    const pointerTo = (address: number | undefined): bigint | undefined =>
      address === undefined ? undefined : image.memory.valueOf(address);
    return {
      register(number) {
        try {
          return fromBytes(numberedRegister(frame, number).read());
        } catch (error) {
          if (error instanceof Mistake) return undefined;
          throw error;
        }
      },
      callerStack: () => pointerTo(frame.callerStack),
      read(address, size) {
        const bytes = readMemory(image, address, size);
        return bytes && fromBytes(bytes);
      },
      relocate: (linkAddress) => pointerTo(placeOf(module, linkAddress)),
    };
  }
}
