import { conditionCode, UNKNOWN_FORM } from "../codegen/condition.ts";
import { type Halting, type HostCall, MeaningWriter } from "../codegen/meaning-writer.ts";
import { Locate, Status } from "../codegen/protocol.ts";
import { Builder } from "../isa/builder.ts";
import { FIELDS, type FieldName, fieldCode } from "../isa/fields.ts";
import type { Instruction, Operands } from "../isa/instruction.ts";
import { type Branch, Halt } from "../isa/statement.ts";
import { ACCESS, hostLoad } from "../wasm/access.ts";
import { type Label, Op } from "../wasm/function-writer.ts";
import { i32, i64 } from "../wasm/operators.ts";
import type { I32, I64 } from "../wasm/value.ts";
import { Core } from "./functions.ts";

/** Writes the interpreter's code for instructions: their meanings, with the fields read from the word at run time. */
export class HandlerWriter extends MeaningWriter {
  protected readonly bits: 32 | 64;

  constructor(parameterCount: number, bits: 32 | 64) {
    super(parameterCount, Core);
    this.bits = bits;
  }

  /** Where code goes once it has recorded a reason to stop. */
  protected halted: Label = 0;
  /** Where a fast form goes when it gives up. */
  private bailed: Label = 0;

  /** Runs whichever of `entries` the word is, then goes to `done`. */
  handle(entries: readonly Instruction[], word: I32, done: Label): void {
    for (const entry of entries) {
      this.when(i32.eq(i32.and(word, entry.encoding.mask), entry.encoding.pattern), () => {
        const exact = this.build(entry, word, true);
        if (exact.speculates) this.tryFast(this.build(entry, word, false), done);
        this.instruction(exact.finish());
        this.branch(done);
      });
    }
    this.stop(Halt.illegal);
  }

  /** Makes this a function of the word alone, which returns whether the processor has stopped. */
  standAlone(entries: readonly Instruction[]): this {
    this.block((done) => {
      this.block((halted) => {
        this.halted = halted;
        this.handle(entries, this.parameter("i32", 0), done);
      });
      this.return(i32.of(1));
    });
    this.push(i32.of(0));
    return this;
  }

  private build({ operands, meaning }: Instruction, word: I32, exact: boolean): Builder {
    const cpu = new Builder({ bits: this.bits, exact, hasFusedMultiplyAdd: false });
    const fields = operands.map((name) => [name, fieldCode(FIELDS[name], word)]);
    meaning(cpu, Object.fromEntries(fields) as Operands<FieldName>);
    return cpu;
  }

  /** Exact forms call the host, which a short program would otherwise not need to load. */
  private tryFast(fast: Builder, done: Label): void {
    this.block((bailed) => {
      this.bailed = bailed;
      this.branchIf(hostLoad(ACCESS.word, 0, Status.keepsFloatStatus), bailed);
      this.instruction(fast.finish());
      this.branch(done);
    });
  }

  protected stop(reason: number): void {
    this.store(ACCESS.word, 0, Status.halt, reason);
    this.branch(this.halted);
  }

  protected pushCondition(field: I32, bit: I32 | undefined): void {
    this.push(conditionCode(field, bit, UNKNOWN_FORM));
  }

  protected pushLocation(address: I64, size: number, write: boolean): number {
    const location = this.temporary("i32");
    this.call(Core.locate, address, i32.of(size | (write ? Locate.write : 0)));
    this.opWith(Op.localTee, location);
    this.op(Op.i32Eqz);
    this.branch(this.halted, Op.brIf);
    this.opWith(Op.localGet, location);
    return 0;
  }

  protected halt({ condition, reason, detail }: Halting): void {
    if (reason === undefined) {
      this.branchIf(condition, this.bailed);
      return;
    }
    this.when(condition, () => {
      this.store(ACCESS.u64, 0, Status.detail, detail ?? i64.of(0));
      this.stop(reason);
    });
  }

  protected pushPc(): void {
    throw new Error("only the main loop knows the instruction's address");
  }
  protected hostCall(_: HostCall): void {
    this.pushPc();
  }
  protected transfer(_: Branch): void {
    this.pushPc();
  }
}
