/** Runs the line-number program of one compilation unit: section 6.2 of the DWARF standard, versions 2 to 4. */
import { FormatError } from "../region.ts";
import { VERSIONS } from "./constants.ts";
import type { Cursor } from "./cursor.ts";

/** The code from `address` up to the next row's comes from this line. */
export interface LineRow {
  readonly address: number;
  /** The source's path on the machine that compiled it. */
  readonly file: string;
  /** Zero for code that belongs to no line, and after the end of a sequence. */
  readonly line: number;
  /** Whether this is a good place for a breakpoint on the line. */
  readonly isStatement: boolean;
  /** Whether this is the place for a breakpoint on the function, with its frame set up. */
  readonly endsPrologue: boolean;
}

const Standard = {
  extended: 0,
  copy: 1,
  advanceAddress: 2,
  advanceLine: 3,
  setFile: 4,
  negateStatement: 6,
  addConstant: 8,
  addFixed: 9,
  endPrologue: 10,
};
const Extended = { endSequence: 1, setAddress: 2, defineFile: 3 };
const LAST_OPCODE = 255;

const join = (folder: string, name: string): string =>
  name.startsWith("/") || folder === "" ? name : `${folder}/${name}`;

/** Returns its sequences: runs of rows over contiguous code. */
export function runLineProgram(unit: Cursor, compilationFolder: string): LineRow[][] {
  const version = unit.done ? 0 : unit.integer(2);
  if (version < VERSIONS.oldest || version > VERSIONS.newest) return [];
  return new LineMachine(unit.take(unit.offset()), version, compilationFolder).run(unit);
}

class LineMachine {
  readonly #instructionSize: number;
  readonly #startsAsStatement: boolean;
  readonly #lineBase: number;
  readonly #lineRange: number;
  /** How many operands each standard opcode takes. Its length is the first special opcode. */
  readonly #operandCounts = [0];
  readonly #folders: string[];
  readonly #files = [""];
  readonly #sequences: LineRow[][] = [];
  #rows: LineRow[] = [];
  #state: { -readonly [Field in keyof LineRow]: LineRow[Field] };

  constructor(header: Cursor, version: number, compilationFolder: string) {
    this.#instructionSize = header.integer(1);
    if (version >= 4) header.skip(1); // operations per instruction
    this.#startsAsStatement = header.integer(1) !== 0;
    this.#lineBase = (header.integer(1) << 24) >> 24;
    this.#lineRange = header.integer(1);
    if (this.#lineRange === 0) throw new FormatError("a line table has a line range of zero");
    for (const count = header.integer(1); this.#operandCounts.length < count; )
      this.#operandCounts.push(header.integer(1));
    this.#folders = [compilationFolder];
    for (let name = header.text(); name !== ""; name = header.text()) this.#folders.push(join(compilationFolder, name));
    for (let name = header.text(); name !== ""; name = header.text()) this.#defineFile(name, header);
    this.#state = this.#initialState();
  }

  run(program: Cursor): LineRow[][] {
    while (!program.done) {
      const opcode = program.integer(1);
      if (opcode >= this.#operandCounts.length) {
        this.#advanceAsSpecial(opcode);
        this.#state.line += this.#lineBase + ((opcode - this.#operandCounts.length) % this.#lineRange);
        this.#emit();
      } else if (opcode === Standard.extended) {
        this.#runExtended(program);
      } else {
        this.#runStandard(opcode, program);
      }
    }
    return this.#sequences;
  }

  #runStandard(opcode: number, program: Cursor): void {
    const state = this.#state;
    if (opcode === Standard.copy) this.#emit();
    else if (opcode === Standard.advanceAddress) state.address += program.leb128() * this.#instructionSize;
    else if (opcode === Standard.advanceLine) state.line += program.leb128(true);
    else if (opcode === Standard.setFile) state.file = this.#files[program.leb128()] ?? "";
    else if (opcode === Standard.negateStatement) state.isStatement = !state.isStatement;
    else if (opcode === Standard.addConstant) this.#advanceAsSpecial(LAST_OPCODE);
    else if (opcode === Standard.addFixed) state.address += program.integer(2);
    else if (opcode === Standard.endPrologue) state.endsPrologue = true;
    else for (let operand = 0; operand < this.#operandCounts[opcode]; operand++) program.leb128();
  }

  #runExtended(program: Cursor): void {
    const size = program.leb128();
    const operation = program.take(size);
    const opcode = operation.integer(1);
    if (opcode === Extended.setAddress) this.#state.address = operation.integer(size - 1);
    else if (opcode === Extended.defineFile) this.#defineFile(operation.text(), operation);
    else if (opcode === Extended.endSequence) {
      this.#sequences.push([...this.#rows, { ...this.#state, line: 0, isStatement: false }]);
      this.#rows = [];
      this.#state = this.#initialState();
    }
  }

  #defineFile(name: string, details: Cursor): void {
    this.#files.push(join(this.#folders[details.leb128()] ?? "", name));
    details.leb128(); // its date
    details.leb128(); // its size
  }

  #advanceAsSpecial(opcode: number): void {
    this.#state.address += Math.floor((opcode - this.#operandCounts.length) / this.#lineRange) * this.#instructionSize;
  }

  #emit(): void {
    this.#rows.push({ ...this.#state });
    this.#state.endsPrologue = false;
  }

  #initialState(): LineRow {
    return {
      address: 0,
      file: this.#files[1] ?? "",
      line: 1,
      isStatement: this.#startsAsStatement,
      endsPrologue: false,
    };
  }
}
