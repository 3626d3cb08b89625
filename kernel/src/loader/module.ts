import type { Address, Memory } from "@pase/emulator";
import {
  type CodeFunction,
  FormatError,
  FunctionIndex,
  type LoaderSection,
  type LoaderSymbol,
  LoaderTarget,
  type Section,
  SectionType,
  type XcoffFile,
} from "@pase/xcoff";
import { type ByteString, decodeUtf8 } from "../byte-string.ts";
import { baseName } from "../files/index.ts";
import type { Region } from "../memory/address-space.ts";
import { PAGE_SIZE } from "../memory/layout.ts";

/** An XCOFF file that has been found, and not yet placed in memory. */
export interface ModuleFile {
  readonly path: ByteString;
  /** Its name within an archive, or empty. */
  readonly member: string;
  /** The same for every path that leads to it. */
  readonly identity: string;
  readonly file: XcoffFile;
}

/** Where some of a module's sections have gone. */
export interface Segment extends Region {
  readonly linkAddress: number;
  /** What to add to a link address to get the guest's address. */
  readonly shift: bigint;
}

/** The link addresses that sections of these types cover together. */
export function spanOf(file: XcoffFile, ...types: number[]): { linkAddress: number; size: number } {
  const sections = types.map((type) => file.section(type)).filter((section) => section !== undefined);
  const filled = sections.some(({ size }) => size > 0) ? sections.filter(({ size }) => size > 0) : sections.slice(0, 1);
  if (filled.length === 0) return { linkAddress: 0, size: 0 };
  // Thread-local sections are linked below zero.
  const signed = file.width === 32 && types.includes(SectionType.tdata);
  const startOf = ({ address }: Section): number => (signed ? address | 0 : address);
  const linkAddress = Math.min(...filled.map(startOf));
  const size = Math.max(...filled.map((section) => startOf(section) + section.size)) - linkAddress;
  if (!Number.isSafeInteger(linkAddress) || size >= 2 ** 32)
    throw new FormatError("its sections' addresses are impossible");
  return { linkAddress, size };
}

/** A program or shared object in memory. Nothing here changes once it is linked, so forked images share it. */
export class Module {
  readonly source: ModuleFile;
  readonly loader: LoaderSection;
  readonly text: Segment;
  /** Its .data and .bss. */
  readonly data: Segment;
  /** Its .tdata and .tbss. Here an address is an offset from the thread pointer. */
  readonly threadData: Segment;
  /** What each thread's copy of .tdata begins as. */
  readonly threadImage: Uint8Array;
  /** The modules that its import file ids stand for. Built-in libraries and the special ids have none. */
  readonly dependencies: (Module | undefined)[] = [];
  /** The descriptors in its `__rtinit`. */
  readonly initializers: Address[] = [];
  readonly finalizers: Address[] = [];
  #exports: Map<string, LoaderSymbol> | undefined;
  #functions: FunctionIndex | undefined;

  constructor(source: ModuleFile, segments: Pick<Module, "text" | "data" | "threadData">) {
    const { loader } = source.file;
    if (loader === undefined) throw new FormatError("it has no loader section");
    this.source = source;
    this.loader = loader;
    this.text = segments.text;
    this.data = segments.data;
    this.threadData = segments.threadData;
    this.threadImage = new Uint8Array(source.file.section(SectionType.tdata)?.contents ?? []);
  }

  get name(): string {
    const { path, member } = this.source;
    return `${decodeUtf8(baseName(path))}${member && `(${member})`}`;
  }

  get functions(): FunctionIndex {
    this.#functions ??= new FunctionIndex(this.source.file);
    return this.#functions;
  }

  /** The descriptor of its entry point, which a library need not have. */
  get entry(): Address | undefined {
    const descriptor = this.dataAddress(this.source.file.auxiliary?.entry ?? -1);
    return this.holdsData(descriptor, this.source.file.width / 4) ? descriptor : undefined;
  }

  /** AIX maps a file from its first byte. So the headers lie here, before the text, if they fit in its first page. */
  get origin(): Address {
    const offset = this.source.file.section(SectionType.text)?.offset ?? 0;
    return this.text.address - (offset <= this.text.address % PAGE_SIZE ? offset : 0);
  }

  export(name: string): LoaderSymbol | undefined {
    this.#exports ??= new Map(this.loader.symbols.filter(({ exported }) => exported).map((each) => [each.name, each]));
    return this.#exports.get(name);
  }

  /** How far the section that a loader relocation names has moved. */
  shiftOfTarget(target: number): bigint {
    if (target < LoaderTarget.text) return this.threadData.shift;
    return target === LoaderTarget.text ? this.text.shift : this.data.shift;
  }

  isThreadLocal({ sectionNumber }: LoaderSymbol): boolean {
    const type = this.source.file.sections[sectionNumber - 1]?.type;
    return type === SectionType.tdata || type === SectionType.tbss;
  }

  /** How far a symbol that it defines has moved. */
  shiftOfSymbol(symbol: LoaderSymbol): bigint {
    const type = this.source.file.sections[symbol.sectionNumber - 1]?.type;
    if (type === undefined) return 0n;
    if (this.isThreadLocal(symbol)) return this.threadData.shift;
    return type === SectionType.text ? this.text.shift : this.data.shift;
  }

  valueOfSymbol(symbol: LoaderSymbol): bigint {
    return BigInt.asUintN(this.source.file.width, BigInt(symbol.value) + this.shiftOfSymbol(symbol));
  }

  /** Where a link address in its data has gone. */
  dataAddress(linkAddress: number): Address {
    return this.data.address + linkAddress - this.data.linkAddress;
  }

  textAddress(linkAddress: number): Address {
    return this.text.address + linkAddress - this.text.linkAddress;
  }

  holdsData(address: Address, size: number): boolean {
    return address >= this.data.address && address + size <= this.data.address + this.data.size;
  }

  holdsCode(address: Address): boolean {
    return address >= this.text.address && address < this.text.address + this.text.size;
  }

  /** The link address of an instruction. */
  linkAddressOf(address: Address): number {
    return address - this.text.address + this.text.linkAddress;
  }

  functionAt(address: Address): CodeFunction | undefined {
    return this.functions.at(this.linkAddressOf(address));
  }

  /** Reads `__rtinit`, once the data has been relocated. A pointer comes first in it, and then three words. */
  readInitializers(memory: Memory): void {
    const symbol = this.loader.symbols.find(({ name, imported }) => name === "__rtinit" && !imported);
    if (symbol === undefined) return;
    const table = this.dataAddress(symbol.value);
    const inData = (address: Address, size: number): Address => {
      if (this.holdsData(address, size)) return address;
      throw new FormatError("its list of initializers lies outside its data");
    };
    const [initOffset, finiOffset, entrySize] = [0, 4, 8].map((at) =>
      memory.u32(inData(table + memory.pointerSize + at, 4)),
    );
    const readList = (offset: number, list: Address[]): void => {
      for (let entry = table + offset; offset !== 0; entry += Math.max(entrySize, memory.pointerSize)) {
        const descriptor = memory.pointer(inData(entry, memory.pointerSize));
        if (descriptor === 0) break;
        list.push(descriptor);
      }
    };
    readList(initOffset, this.initializers);
    readList(finiOffset, this.finalizers);
  }
}
