/** The oracle: runs a batch in one qemu-user process. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Batch, DATA_SIZE, PREAMBLE_WORDS } from "./batch.ts";
import { FIELD, REGISTERS_SIZE, State } from "./state.ts";

const DRIVER = fileURLToPath(new URL("driver.S", import.meta.url));

/** The G4 has the classic instructions and AltiVec, and is as far as 32-bit QEMU goes. */
const MACHINES = {
  32: { emulator: "qemu-ppc", cpu: "g4", flags: ["--target=powerpc-linux-gnu", "-mcpu=g4"] },
  64: { emulator: "qemu-ppc64", cpu: "power8", flags: ["--target=powerpc64-linux-gnu", "-mcpu=pwr8", "-mabi=elfv2"] },
};

/** Loads what the driver could not, because it needed CTR to get here and r30 to address the state. */
function preamble(bits: 32 | 64): number[] {
  const load = (register: number, slot: number): number =>
    (bits === 64 ? (58 << 26) | slot : (32 << 26) | (slot + 4)) | (register << 21) | (30 << 16);
  const moveR31ToCtr = 0x7fe903a6;
  return [load(31, FIELD.CTR), moveR31ToCtr, load(31, FIELD.GPR + 31 * 8), load(30, FIELD.GPR + 30 * 8)];
}

function imageFor(batch: Batch, bits: 32 | 64): Uint8Array {
  const image = batch.image();
  const view = new DataView(image.buffer);
  for (const entry of batch.entries) {
    for (const [index, word] of preamble(bits).entries()) view.setUint32(4 * (entry - PREAMBLE_WORDS + index), word);
  }
  return image;
}

function buildDriver({ layout }: Batch, codeSize: number, bits: 32 | 64, output: string): void {
  const low = (address: bigint): bigint => BigInt.asUintN(32, address);
  const constants = {
    ...FIELD,
    DATA_SIZE,
    STATE_SIZE: REGISTERS_SIZE,
    PREAMBLE_SIZE: 4 * PREAMBLE_WORDS,
    HIGH_WORD: layout.code >> 32n,
    CODE: low(layout.code),
    CODE_SIZE: codeSize,
    DATA: low(layout.data),
    WINDOW: low(layout.window),
    WINDOW_SIZE: layout.windowSize,
  };
  const definitions = Object.entries(constants).map(([name, value]) => `-D${name}=${value}`);
  const link = ["-nostdlib", "-static", "-fuse-ld=lld", "-o", output];
  execFileSync("clang-19", [...MACHINES[bits].flags, ...definitions, ...link, DRIVER]);
}

/** The state in which each case ends. */
export function runOnQemu(batch: Batch, bits: 32 | 64): State[] {
  const folder = mkdtempSync(join(tmpdir(), "pase-oracle-"));
  try {
    const image = imageFor(batch, bits);
    const driver = join(folder, "driver");
    buildDriver(batch, image.length, bits, driver);
    const size = REGISTERS_SIZE + batch.layout.windowSize;
    const output = execFileSync(MACHINES[bits].emulator, ["-cpu", MACHINES[bits].cpu, driver], {
      input: Buffer.concat([image, ...batch.states.map((state) => state.bytes)]),
      maxBuffer: size * batch.states.length,
      timeout: 300_000,
    });
    if (output.length !== size * batch.states.length) {
      throw new Error(`QEMU ran ${output.length / size} of ${batch.states.length} cases`);
    }
    return batch.states.map((_, index) => new State(output.subarray(index * size, (index + 1) * size)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
