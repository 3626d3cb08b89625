import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { npmPackage } from "../../scripts/npm-package.ts";
import { disassemble } from "../src/isa/disassemble.ts";
import { INSTRUCTIONS } from "../src/isa/table.ts";
import { randomForm } from "./cases.ts";
import { assembleWithLlvm, disassembleWithLlvm, inLlvmSyntax } from "./llvm.ts";
import { Random } from "./random.ts";

const hex = (word) => word?.toString(16).padStart(8, "0");
const relativeTo = (address) => (target) => `0x${BigInt.asUintN(64, target - address).toString(16)}`;

// LLVM 19 lacks these, or some of their forms. QEMU checks their encodings all the same.
const UNKNOWN_TO_LLVM = /^(hostcall|.*tar|prty.|icbt|mftbu?|fmrg.w|mtfsb.|(l|st)swx|(l|st)fdpx?|mcrxr|m.ppr32)$/;

test.each([true, false])("LLVM assembles each entry's text back to its word (simplified: %s)", (simplify) => {
  const random = new Random("disassembler");
  const forms = INSTRUCTIONS.filter(({ mnemonic }) => !UNKNOWN_TO_LLVM.test(mnemonic)).flatMap((entry) =>
    Array.from({ length: 100 }, () => randomForm(entry, random)),
  );
  const lines = forms.map(({ word }) => inLlvmSyntax(disassemble(word, 0n, { simplify, label: relativeTo(0n) }).text));
  const words = assembleWithLlvm(lines);
  const faults = new Map();
  for (const [i, { entry, word }] of forms.entries()) {
    if (words[i] !== word) faults.set(entry, `${hex(word)} ${lines[i]} gives ${hex(words[i])}`);
  }
  expect([...faults.values()]).toEqual([]);
});

// The text section holds data too, so these are the offsets in the file between which the code lies.
test.each([
  ["@esbuild/aix-ppc64@0.28.2", "bin/esbuild", 0x7b0, 0x57_a374],
  ["@typescript/typescript-aix-ppc64@7.1.2", "lib/tsc", 0x7b0, 0xa8_96cc],
])("every instruction of %s reads as in llvm-objdump, or as an alias of that", (name, path, start, end) => {
  const file = readFileSync(join(npmPackage(name), path));
  const distinct = new Set();
  for (let at = start; at < end; at += 4) distinct.add(file.readUInt32BE(at));
  // Go pads functions, and marks what cannot be reached, with zeros.
  distinct.delete(0);
  const code = [...distinct];
  const listing = disassembleWithLlvm(code);
  expect([code.length > 100_000, listing.length]).toEqual([true, code.length]);
  const respelt = code.flatMap((word, index) => {
    const [address, theirs] = [BigInt(4 * index), inLlvmSyntax(listing[index]).trim()];
    if (inLlvmSyntax(disassemble(word, address).text) === theirs) return [];
    return [{ word, theirs, ours: inLlvmSyntax(disassemble(word, address, { label: relativeTo(address) }).text) }];
  });
  // Two spellings are aliases if they assemble to the same word.
  const words = assembleWithLlvm(respelt.map(({ ours }) => ours));
  const faults = respelt.filter(({ word }, i) => words[i] !== word);
  expect(faults.slice(0, 20).map(({ word, ours, theirs }) => `${hex(word)}: ${ours}, not ${theirs}`)).toEqual([]);
});
