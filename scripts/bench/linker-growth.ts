/** Shows that linking, loading and listing take time and memory in proportion to the number of symbols. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { paseCc } from "../toolchain/compile.ts";
import { type Benchmark, type Command, describeFigure, measure, PASE, printHeader, printRow, WORK } from "./measure.ts";

const FUNCTIONS_EACH = 25;
const USUAL_OBJECTS = 200;
/** Stand-ins in the names of one compiled object, from which the rest are copied. */
const [OWN, NEXT] = ["OWNXXX", "NEXTXX"];

const numbered = (text: (index: number) => string): string =>
  Array.from({ length: FUNCTIONS_EACH }, (_, index) => text(index)).join("\n");

/** Each function has a variable, and calls its twin in the next object. */
const SOURCE = numbered(
  (n) => `int value_${OWN}_${n}; int call_${NEXT}_${n}(int);
    int call_${OWN}_${n}(int depth) { return depth ? call_${NEXT}_${n}(depth - 1) : value_${OWN}_${n}; }`,
);

function writeInputs(cwd: string, count: number): void {
  const label = (index: number): string => String(index % count).padStart(OWN.length, "0");
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "part.c"), SOURCE);
  writeFileSync(join(cwd, "main.c"), `int call_${label(0)}_0(int); int main(void) { return call_${label(0)}_0(0); }`);
  paseCc(["-g", "-c", "part.c", "main.c"], cwd);
  const template = readFileSync(join(cwd, "part.o"), "latin1");
  const objects = Array.from({ length: count }, (_, index) => {
    writeFileSync(
      join(cwd, `${index}.o`),
      template.replaceAll(OWN, label(index)).replaceAll(NEXT, label(index + 1)),
      "latin1",
    );
    return `${index}.o`;
  });
  writeFileSync(join(cwd, "objects"), objects.join("\n"));
}

/** In order: each may use what an earlier one made. Run-time linking has the loader look up every name. */
const JOBS: Record<string, string> = {
  "linking objects": "cc main.o @objects -o whole",
  "making an archive": "ar r libparts.a @objects",
  "linking from an archive": "cc main.o libparts.a -o picked",
  "linking a library": "cc -Wl,-G @objects -o libparts.so",
  "linking to a library": "cc main.o -brtl libparts.so -o user",
  "loading a library": "run user",
  "listing symbols": "inspect libparts.so",
  "listing code": "disasm whole",
};

export const benchmark: Benchmark = (wanted) => {
  if (!wanted("linker growth")) return;
  const folders = [USUAL_OBJECTS, 10 * USUAL_OBJECTS].map((count) => {
    const cwd = join(WORK, `linker-${count}`);
    writeInputs(cwd, count);
    return cwd;
  });
  const size = (count: number): string => `${count} objects, ${2 * FUNCTIONS_EACH * count} names`;
  printHeader("Linker growth", "job", size(USUAL_OBJECTS), size(10 * USUAL_OBJECTS), "time ratio");
  for (const [name, line] of Object.entries(JOBS)) {
    const [usual, tenfold] = folders.map((cwd): Command => ({ argv: [...PASE, ...line.split(" ")], cwd }));
    const figures = measure({ usual, tenfold });
    if (Object.values(figures).some(({ answer }) => !answer.startsWith("0:"))) throw new Error(`pase ${line} failed`);
    printRow(
      name,
      describeFigure(figures.usual),
      describeFigure(figures.tenfold),
      figures.tenfold.seconds / figures.usual.seconds,
    );
  }
};
