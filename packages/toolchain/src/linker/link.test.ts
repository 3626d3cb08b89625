import { readFileSync } from "node:fs";
import {
  FunctionIndex,
  importFileName,
  LineTable,
  LoaderTarget,
  MappingClass,
  RelocationType,
  SectionType,
  writeArchive,
  XcoffFile,
} from "@pase/xcoff";
import { describe, expect, test } from "vitest";
import { link } from "./link.ts";
import { defaultLinkOptions } from "./options.ts";

const fixture = (name) => ({
  name,
  libraryName: name,
  bytes: readFileSync(new URL(`../../../../fixtures/linker/${name}`, import.meta.url)),
});
const text = (name, contents) => ({ name, libraryName: name, bytes: new TextEncoder().encode(contents) });
const system = text(
  "system.imp",
  "#! libc.a(shr.o)\nprintf\nputs\nexit\nerrno\n__crt0v\n__mod_init\n__n_pthreads\n__rtld\n__tls_get_mod 0x8180\n__tls_get_addr 0x8184",
);

describe.each([32, 64])("linking %i-bit objects", (width) => {
  const main = fixture(`main${width}.o`);
  const counter = fixture(`counter${width}.o`);
  const linkBytes = (inputs, options = {}) =>
    link({ inputs: [...inputs, system], options: { ...defaultLinkOptions(width), ...options } });
  const linked = (inputs, options) => new XcoffFile(linkBytes(inputs, options));
  const library = (options = {}) => ({
    name: "lib/libc2.so",
    libraryName: "libc2.so",
    bytes: linkBytes([counter], { shared: true, allowUndefined: true, ...options }),
  });

  const symbol = (file, name) =>
    file.symbols.find((found) => found.name === name && found.csect?.mappingClass !== MappingClass.TC);
  const viewAt = (file, address) => {
    const { contents, address: start } = file.sections.find(
      (section) => address >= section.address && address < section.address + section.size,
    );
    return new DataView(contents.buffer, contents.byteOffset + address - start);
  };
  const pointerAt = (file, address) =>
    width === 32 ? viewAt(file, address).getUint32(0) : Number(viewAt(file, address).getBigInt64(0));
  const imports = (file) =>
    Object.fromEntries(
      file.loader.symbols
        .filter(({ imported }) => imported)
        .map(({ name, importFile }) => [name, importFileName(file.loader.importFiles[importFile])]),
    );
  /** What each `bl` of a function calls, and the instruction after it. */
  const callsOf = (file, name) => {
    const index = new FunctionIndex(file);
    const [{ address, size }] = index.named(name).filter(({ isStub }) => !isStub);
    return Array.from({ length: size / 4 }, (_, n) => address + 4 * n).flatMap((at) => {
      const word = viewAt(file, at).getUint32(0);
      if ((word & 0xfc000003) !== 0x48000001) return [];
      return [{ target: index.at(at + (((word << 6) >> 6) & ~3)), next: viewAt(file, at + 4).getUint32(0) }];
    });
  };

  test("a stripped library whose traceback tables have no names is described by its exports", () => {
    const { bytes } = library({ strip: true, exports: ["count"] });
    const { address, contents } = new XcoffFile(bytes).section(SectionType.text);
    const named = new FunctionIndex(new XcoffFile(bytes)).functions;
    const [FLAGS_BYTE, HAS_NAME] = [7, 0x40];
    for (const { traceback } of named) contents[traceback.address - address + FLAGS_BYTE] &= ~HAS_NAME;
    expect(named.map(({ name }) => name)).toEqual(expect.arrayContaining(["count", "start_early"]));
    expect(new FunctionIndex(new XcoffFile(bytes)).functions.map(({ name, size }) => [name, size])).toEqual(
      named.map(({ name, address, size }) => [name === "count" ? name : `sub_${address.toString(16)}`, size]),
    );
  });

  test("the entry point is a descriptor of __start, with the TOC anchor", () => {
    const file = linked([main, counter]);
    expect(file.kind).toBe("executable");
    expect(new FunctionIndex(file).describe(pointerAt(file, file.auxiliary.entry))).toBe("__start");
    expect(pointerAt(file, file.auxiliary.entry + width / 8)).toBe(file.auxiliary.toc);
  });

  test("a call to another module goes through a stub and restores r2, and a local one does neither", () => {
    const calls = callsOf(linked([main, counter]), "main").map(({ target, next }) => [
      target.name,
      target.isStub,
      next,
    ]);
    expect(calls).toEqual([
      ["count", false, 0x60000000],
      ["printf", true, width === 32 ? 0x80410014 : 0xe8410028],
    ]);
  });

  test("a strong definition overrides a weak one, even for the weak one's own file", () => {
    const file = linked([counter, main]);
    const { target } = callsOf(file, "count").find(({ target }) => target.name === "greeting");
    expect(viewAt(file, target.address).getUint32(0)).toBe(0x38600064); // li r3,100
  });

  test("of two common symbols the larger is kept, and a pointer into it keeps its offset", () => {
    const file = linked([counter, main], { keep: ["second_scratch"] });
    const scratch = symbol(file, "shared_scratch");
    expect(scratch.csect.length).toBe(64);
    expect(pointerAt(file, symbol(file, "second_scratch").value)).toBe(scratch.value + 4);
  });

  test("a large variable of zeros takes no room in the file", () => {
    const file = linked([main, counter]);
    expect(symbol(file, "large_and_zero").sectionNumber).toBe(file.section(SectionType.bss).number);
  });

  test("unused code is dropped with its undefined symbols, unless garbage is kept", () => {
    expect(symbol(linked([main, counter]), ".unused")).toBeUndefined();
    expect(() => linked([main, counter], { collectGarbage: false })).toThrow(
      `undefined symbol never_defined\n  used by unused in counter${width}.o`,
    );
  });

  test("undefined functions and variables are reported with the code that uses them", () => {
    expect(() => linked([main])).toThrow(`undefined symbol count\n  used by main in main${width}.o`);
    expect(() => linked([main])).toThrow(`undefined symbol step\n  used by start_late in main${width}.o`);
    expect(() => linked([counter])).toThrow("undefined symbol main");
  });

  test("a duplicate is reported once, with both files", () => {
    expect(() => linked([main, counter, { ...counter, name: "again.o" }])).toThrow(
      `duplicate symbol count\n  defined in counter${width}.o\n  defined in again.o`,
    );
  });

  test("an archive gives the member of the right width, wherever it stands", () => {
    const file = linked([fixture("libcounter.a"), main]);
    expect(file.symbols.map(({ name }) => name)).toContain(`libcounter.a(counter${width}.o)`);
  });

  test("an archive of the other width is named as the likely cause of undefined symbols", () => {
    const other = `counter${96 - width}.o`;
    const archive = {
      ...text("libother.a", ""),
      bytes: writeArchive([{ name: other, contents: fixture(other).bytes }]),
    };
    expect(() => linked([main, archive])).toThrow(
      `libother.a has no ${width}-bit XCOFF member: ${other} is ${96 - width}-bit`,
    );
    expect(() => linked([main, fixture(other)])).toThrow(
      `${other} is ${96 - width}-bit, but the output is ${width}-bit`,
    );
  });

  test("constructors are listed in __rtinit by priority", () => {
    const file = linked([main, counter]);
    const [table] = file.loader.symbols;
    expect(table).toMatchObject({ name: "__rtinit", exported: false });
    const field = (index) => viewAt(file, table.value + width / 8 + 4 * index).getInt32(0);
    const lines = new LineTable(file);
    const routine = (list, index) => {
      const descriptor = pointerAt(file, table.value + field(list) + index * field(2));
      return descriptor && lines.at(pointerAt(file, descriptor)).file;
    };
    expect([0, 1, 2].map((index) => routine(0, index))).toEqual(["./counter.c", "./main.c", 0]);
    expect([0, 1].map((index) => routine(1, index))).toEqual(["./main.c", 0]);
  });

  test("a program's thread-local data starts 0x7800 before the thread pointer, and a library's at zero", () => {
    expect(linked([main, counter]).section(SectionType.tdata).address | 0).toBe(-0x7800);
    expect(new XcoffFile(library().bytes).section(SectionType.tdata).address).toBe(0);
  });

  test("objects share one TOC entry for an address", () => {
    const entries = linked([main, counter]).symbols.filter(
      ({ name, csect }) => name === "step" && csect.mappingClass === MappingClass.TC,
    );
    expect(entries).toHaveLength(1);
  });

  test("a library exports what is visible, or what is listed", () => {
    const offered = (options) => new XcoffFile(library(options).bytes).offeredNames().sort();
    expect(offered()).toEqual([
      "calls",
      "count",
      "greeting",
      "large_and_zero",
      "shared_scratch",
      "start_early",
      "step",
      "unused",
    ]);
    expect(offered({ exports: ["count"] })).toEqual(["count"]);
  });

  test("a program imports from a library by its file's name, or by archive and member", () => {
    expect(imports(linked([main, library()]))).toMatchObject({
      count: "libc2.so",
      calls: "libc2.so",
      printf: "libc.a(shr.o)",
    });
    const archive = { ...text("libx.a", ""), bytes: writeArchive([{ name: "shr.o", contents: library().bytes }]) };
    expect(imports(linked([main, archive]))).toMatchObject({ step: "libx.a(shr.o)" });
  });

  test("a library's undefined symbols are an error unless they are left to the loader", () => {
    expect(() => library({ allowUndefined: false })).toThrow(/undefined symbol never_defined.*-Wl,-G/s);
    expect(imports(new XcoffFile(library().bytes)).never_defined).toBe("..");
  });

  test("with run-time linking, a library reaches its own exports through the loader", () => {
    const file = new XcoffFile(library({ runtimeLinking: true }).bytes);
    const bound = new Set();
    file.loader.forEachRelocation((_, target, type) => {
      if (type === RelocationType.POS) bound.add(file.loader.symbols[target - LoaderTarget.firstSymbol]?.name);
    });
    expect([...bound]).toEqual(expect.arrayContaining(["step", "greeting"]));
    expect(callsOf(file, "count").map(({ target }) => [target.name, target.isStub])).toEqual([
      ["add_step", false],
      ["greeting", true],
    ]);
  });

  test("a stripped file has no symbols or DWARF, and its functions still have names", () => {
    const file = linked([main, counter], { strip: true });
    expect([file.symbols.length, file.section(SectionType.dwarf)]).toEqual([0, undefined]);
    expect(callsOf(file, "main").map(({ target }) => target.name)).toEqual(["count", "printf"]);
  });

  test("what is not an object is named for what it is", () => {
    expect(() => linked([text("a.o", "\x7fELF\x02")])).toThrow("cannot link a.o: it is a Linux or Unix file (ELF)");
    expect(() => linked([fixture(`program${width}`)])).toThrow("already linked");
    expect(() => linked([{ ...main, bytes: main.bytes.subarray(0, 300) }])).toThrow(`main${width}.o is damaged`);
  });
});
