/** What is fuzzed of the debugger: damaged DWARF, read against a real stopped program, and random expressions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { GuestThread } from "@pase/kernel";
import { DebugInfo, FunctionIndex, LineTable, SectionType, type Width, XcoffFile } from "@pase/xcoff";
import { Focus } from "../../packages/cli/src/debug/focus.ts";
import { Mistake } from "../../packages/cli/src/debug/mistake.ts";
import { evaluateText } from "../../packages/cli/src/debug/values/evaluate.ts";
import type { Scope } from "../../packages/cli/src/debug/values/scope.ts";
import { showValue } from "../../packages/cli/src/debug/values/show.ts";
import { singleStep } from "../debug/single-step.ts";
import { PROJECT } from "../toolchain/sysroot.ts";
import { mutate, type Random, seeded } from "./mutate.ts";

/** The last is optimised, and so has lists of locations. */
const PROGRAMS = ["debug/orders32", "debug/orders64", "demos/toc"].map((name) => {
  const bytes = readFileSync(join(PROJECT, "fixtures", name));
  const file = new XcoffFile(bytes);
  const sections = file.sections.filter(({ type }) => type === SectionType.dwarf);
  return { bytes, sections, functions: new FunctionIndex(file).functions };
});
const GLOBALS = ["first", "grid", "lock", "spins", "PAID", "visits", "absent"];
const WORDS = `first grid order count total main errno PAID NULL items name next price urgent discount serial size_t
  $r3 $f1 $pc $sp $v2 $cr 0 1 -1 2.5 1e999 0x7fffffffffffffffff 'a' 08 ( ) ( ) [ ] . -> * * & - + / % << >> ! ~ == < && || = sizeof
  (int) (char*) (void) (float) (struct item*) (struct order) (long long**) ' $ #`.split(/\s+/);
const CONTROLS = /\p{Cc}/u;

function checked(text: string): void {
  if (CONTROLS.test(text)) throw new Error(`a control character would reach the terminal: ${JSON.stringify(text)}`);
}

/** Each says whether anything could be read. */
export const TARGETS: Record<string, (scope: Scope, random: Random) => boolean> = {
  variables(scope, random) {
    const { bytes, sections, functions } = PROGRAMS[random(PROGRAMS.length)];
    const { offset, size } = sections[random(sections.length)];
    const damaged = mutate(bytes, random, offset, offset + size);
    const file = new XcoffFile(damaged.length < bytes.length ? Buffer.concat([damaged], bytes.length) : damaged);
    const [info, lines] = [new DebugInfo(file), new LineTable(file)];
    const addresses = functions.map(({ address, size }) => address + 4 * random(size / 4));
    const variables = [
      ...addresses.flatMap((address) => info.functionsAt(address)).flatMap((each) => each.variables),
      ...GLOBALS.flatMap((name) => info.global(name) ?? []),
    ];
    for (const variable of variables) checked(showValue(scope.image, scope.valueOf(variable)));
    for (const code of functions) lines.at(lines.afterPrologue(code));
    info.type("struct", "item");
    info.inlinedCopiesOf("total");
    return variables.length > 0;
  },
  expressions(scope, random) {
    const text = Array.from({ length: 1 + random(7) }, () => WORDS[random(WORDS.length)]).join(" ");
    try {
      checked(showValue(scope.image, evaluateText(text, scope), { inHex: random(4) === 0 }));
      return true;
    } catch (error) {
      if (error instanceof Mistake) return false;
      throw new Error(`${text}: ${error}`, { cause: error });
    }
  },
};

/** `work` gets a function that tries one case. Anything that this throws is a fault. */
export function withStoppedProgram(
  width: Width,
  work: (tryCase: (target: string, seed: number) => boolean) => unknown,
): Promise<void> {
  const isInLoop = (thread: GuestThread): boolean => new Focus(thread).scope.find("item") !== undefined;
  return singleStep(join(PROJECT, `fixtures/debug/orders${width}`), isInLoop, (thread) => {
    const { scope } = new Focus(thread);
    return work((target, seed) => {
      try {
        return TARGETS[target](scope, seeded(seed));
      } catch (cause) {
        throw new Error(`${target}, seed ${seed}: ${cause}`, { cause });
      }
    });
  });
}
