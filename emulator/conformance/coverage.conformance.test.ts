import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decode } from "../src/isa/decode.ts";
import { missingFacility } from "../src/isa/missing.ts";

/** Every opcode, with operands that suit most forms, and a move to and from every special register. */
function sweep() {
  const words = [];
  for (let primary = 0; primary < 64; primary++) {
    const extended = [4, 19, 30, 31, 59, 60, 63].includes(primary) ? 2048 : 4;
    for (let low = 0; low < extended; low++) {
      for (const operands of [0, 0x44_3000, 0x44_0000, 0x40_1000, 0x4_1000, 0x40_0000, 0x1000]) {
        words.push((primary << 26) | operands | low);
      }
    }
  }
  for (let register = 0; register < 1024; register++)
    words.push(0x7c60_02a6 | (register << 11), 0x7c60_03a6 | (register << 11));
  return words;
}

/** The mnemonics that GNU objdump knows for a processor, and that the table lacks, by the reason given to the user. */
function lacking(processor) {
  const words = sweep();
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => void bytes.writeInt32BE(word, 4 * index));
  const folder = mkdtempSync(join(tmpdir(), "pase-opcodes-"));
  writeFileSync(join(folder, "words"), bytes);
  const options = ["-Dz", "-EB", "-b", "binary", "-m", "powerpc:common", "-M", processor, join(folder, "words")];
  const listing = execFileSync("powerpc64-linux-gnu-objdump", options, { encoding: "utf8", maxBuffer: 2 ** 28 });
  rmSync(folder, { recursive: true });
  const found = { unnamed: new Set() };
  for (const [, offset, mnemonic] of listing.matchAll(/^ *([0-9a-f]+):\t.{12}\t([a-z]\w*)/gm)) {
    const word = words[Number.parseInt(offset, 16) / 4];
    const reason = missingFacility(word) ?? "unnamed";
    if (!decode(word)) found[reason] = (found[reason] ?? new Set()).add(mnemonic);
  }
  return found;
}

const PRIVILEGED =
  /^(h?rfid?|rfsvc|doze|nap|sleep|rvwinkle|tlb.*|slb.*|msg.*|.*cix|dcbi|cl[fi]|dclst|rac|m[ft](msr.*|sr.*|spr.*|.bat.|pmc.|mmcr.|dsisr|dar|dec|asr|sdr.|ear|ctrl|cfar|u?amo?r|hme+r|ic|vtb|dscr|tb[lu]|rtc.|pvr|tid))$/;
/** For devices, for coprocessors, or for changing the byte order. */
const NOT_FOR_AIX = /^(ec[io]wx|icswx|pbt|waitasec|mtsle)$/;
/** objdump allows these on POWER8, but they came with POWER9. */
const LATER = /^vabsdu/;

test("the table has all that a program may use on POWER8, but for what is refused by name", () => {
  const { unnamed, ...named } = lacking("power8");
  expect([...unnamed].filter((name) => ![PRIVILEGED, NOT_FOR_AIX, LATER].some((kind) => kind.test(name)))).toEqual([]);
  expect([...named["decimal floating point"]].filter((name) => !name.startsWith("d"))).toEqual([]);
  expect(named["decimal floating point"]).toContain("daddq");
  expect(named["transactional memory"]).toContain("tbegin");
});

test("the table has the instructions common to POWER and PowerPC, which XL C emits by default", () => {
  expect([...lacking("com").unnamed].filter((name) => !PRIVILEGED.test(name))).toEqual([]);
});

test("what only POWER had is refused by name", () => {
  // Its system calls, and POWER2's quadword accesses, lie among the opcodes of later instructions.
  expect(
    [...lacking("pwr2").unnamed].filter((name) => !PRIVILEGED.test(name) && !/^(svc|(l|st)fq)/.test(name)),
  ).toEqual([]);
});
