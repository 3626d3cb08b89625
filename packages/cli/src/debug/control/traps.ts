import { type Address, disassemble, type Memory } from "@pase/emulator";
import type { Image, Local } from "@pase/kernel";

/** `trap`, which stops the processor. */
const TRAP = Buffer.from([0x7f, 0xe0, 0x00, 0x08]);

/** The instructions of one image that traps stand in for. Translated code follows, as it does any change of code. */
export class Traps {
  readonly #memory: Memory;
  readonly #originals: Map<Address, Uint8Array>;
  #setFrom: { sites: unknown; goal: Address | undefined } | undefined;

  constructor(memory: Memory, parent?: Traps) {
    this.#memory = memory;
    this.#originals = new Map(parent ? parent.#originals : []);
  }

  static of(image: Image): Traps {
    return image.local(TRAPS);
  }

  has(address: Address): boolean {
    return this.#originals.has(address);
  }

  /** Leaves traps at the keys of `sites` and at `goal`, and nowhere else. It costs nothing while those stay the same. */
  set(sites: ReadonlyMap<Address, unknown>, goal: Address | undefined): void {
    if (sites === this.#setFrom?.sites && goal === this.#setFrom.goal) return;
    this.#setFrom = { sites, goal };
    const wanted = new Set(goal === undefined ? sites.keys() : [...sites.keys(), goal]);
    for (const address of this.#originals.keys())
      if (!wanted.has(address) || !this.#isIntact(address)) this.remove(address);
    for (const address of wanted) this.add(address);
  }

  /** For a store that is under way: stops the processor once its instruction, or its library call, is over. */
  stopAfterStore({ cpu, process }: Image): void {
    if (!this.#memory.backing.isRunning) return;
    const pc = this.#memory.addressOf(cpu.pc);
    this.#setFrom = undefined;
    if (disassemble(this.instructionAt(pc) ?? 0).mnemonic === "hostcall") process.running?.alert();
    else this.add(pc + TRAP.length);
  }

  add(address: Address): void {
    if (this.has(address) || !this.#memory.isAccessible(address, TRAP.length, false)) return;
    this.#originals.set(address, this.#memory.peek(address, TRAP.length));
    this.#memory.poke(address, TRAP);
  }

  remove(address: Address): void {
    const original = this.#originals.get(address);
    if (original && this.#isIntact(address)) this.#memory.poke(address, original);
    this.#originals.delete(address);
  }

  /** Memory as the program has it, with no traps. Undefined unless it is all readable. */
  read(address: Address, length: number): Uint8Array | undefined {
    if (!this.#memory.isAccessible(address, length, false)) return undefined;
    const bytes = this.#memory.read(address, length);
    for (const [at, original] of this.#originals) {
      if (at + TRAP.length <= address || at >= address + length) continue;
      for (const [index, byte] of original.entries()) bytes[at + index - address] = byte;
    }
    return bytes;
  }

  instructionAt(address: Address): number | undefined {
    const bytes = this.read(address, TRAP.length);
    return bytes && Buffer.from(bytes).readUInt32BE();
  }

  /** The program may have unloaded the code, or written over it. */
  #isIntact(address: Address): boolean {
    return (
      this.#memory.isAccessible(address, TRAP.length, false) && TRAP.equals(this.#memory.peek(address, TRAP.length))
    );
  }
}

const TRAPS: Local<Image, Traps> = {
  create: ({ memory }) => new Traps(memory),
  fork: (parent, { memory }) => new Traps(memory, parent),
};
