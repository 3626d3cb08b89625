import { expect, test } from "vitest";
import { expandResponseFiles, parseCommandLine } from "./command-line.ts";
import { LinkPlan } from "./link-plan.ts";

const parse = (line) => parseCommandLine(line.split(" "));

function plan(line) {
  const { width, items } = parse(line);
  const result = new LinkPlan(width, "/nowhere");
  for (const { text } of items) result.addArgument(text);
  result.gatherInputs();
  return result.options;
}

test("flags go to the compiler or the linker, and files are told apart by their names", () => {
  expect(parse("-O2 -I inc -DX=1 -fPIC a.c b.o -L lib -lm -Wl,-bE:x,-G -o out -maix32")).toEqual({
    width: 32,
    output: "out",
    links: true,
    compilerFlags: ["-O2", "-I", "inc", "-DX=1"],
    items: [
      { kind: "source", path: "a.c" },
      { kind: "file", path: "b.o" },
      ...["-L", "lib", "-lm", "-bE:x", "-G"].map((text) => ({ kind: "option", text })),
    ],
  });
});

test("-x sets the language of the files after it", () => {
  expect(parse("-x c a.txt -x none b.o").items).toEqual([
    { kind: "source", path: "a.txt", language: "c" },
    { kind: "file", path: "b.o" },
  ]);
});

test.each([
  ["-Wl,-bmaxdata:0x80000000/dsa", { maxData: 0x80000000 }],
  ["-Wl,-binitfini:up:down:-5", { initializers: [{ init: "up", fini: "down", priority: -5 }] }],
  ["-Wl,-rpath,/a -Wl,-rpath=/b -Wl,-R/c", { libraryPath: ["/a", "/b", "/c", "/QOpenSys/usr/lib"] }],
  ["-Wl,-blibpath:/x:/y", { libraryPath: ["/x", "/y"] }],
  ["-Wl,--entry=go -u keep", { entry: "go", keep: ["keep"] }],
  ["-shared -Wl,-soname,libx.so.1 -Wl,-z,now -Wl,--as-needed -lpthread", { shared: true }],
  ["-Wl,--wrap=open,--wrap,read -z now -Wl,-x -lcrypt", { wrapped: ["open", "read"] }],
  ["-Xlinker --export-dynamic", { exportAll: true }],
])("the linker understands %s", (line, expected) => {
  expect(plan(line)).toMatchObject(expected);
});

test.each([
  ["-o", "-o needs a value after it"],
  ["-Wl,-rpath", "-rpath needs a value after it"],
  ["a.s", "clang has no assembler for AIX"],
  ["-save-temps", "use -E or -S"],
  ["-Wl,--defsym=x=1", "the linker has no option --defsym=x=1"],
  ["-Wl,-repro", "the linker has no option -repro"],
  ["-m32 -Wl,-bmaxdata:0x100000000", "not a size that a 32-bit program can ask for"],
  ["-lz -L lib", "cannot find the library -lz: there is no libz.so or libz.a in lib"],
])("%s is refused", (line, message) => {
  expect(() => plan(line)).toThrow(message);
});

test("a response file may quote its words and name another, but not itself", () => {
  const files = { outer: `-o "my prog" @inner`, inner: String.raw`a\ b.o 'c d.o'`, loop: "@loop" };
  expect(expandResponseFiles(["@outer", "-g"], (name) => files[name])).toEqual([
    "-o",
    "my prog",
    "a b.o",
    "c d.o",
    "-g",
  ]);
  expect(() => expandResponseFiles(["@loop"], (name) => files[name])).toThrow("include itself");
});
