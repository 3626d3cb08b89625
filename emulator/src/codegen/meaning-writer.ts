import { ROUTINE_ARGUMENTS } from "../isa/instruction.ts";
import type { Branch, Statement } from "../isa/statement.ts";
import { accessOfSlot, offsetOfSlot, SLOT_SIZE } from "../slots.ts";
import { FunctionWriter, Op } from "../wasm/function-writer.ts";
import { i32 } from "../wasm/operators.ts";
import { type I32, type I64, Kind, type Value, type ValueType } from "../wasm/value.ts";
import type { Services } from "./protocol.ts";

type Of<K extends Statement["kind"]> = Extract<Statement, { kind: K }>;
export type Halting = Of<"halt">;
export type HostCall = Of<"hostCall">;

interface Pool {
  readonly locals: number[];
  used: number;
}

const pool = (): Pool => ({ locals: [], used: 0 });

/** Writes instructions' statements as WebAssembly. The interpreter and the translator fill in what differs. */
export abstract class MeaningWriter extends FunctionWriter {
  protected readonly services: Services;
  /** How many conditional arms the code being written is inside. */
  protected arms = 0;
  /** The nodes that are in temporaries, or undefined outside an instruction. */
  private held: Value[] | undefined;
  private readonly pools: Record<ValueType, Pool> = {
    i32: pool(),
    i64: pool(),
    f32: pool(),
    f64: pool(),
    v128: pool(),
  };

  constructor(parameterCount: number, services: Services) {
    super(parameterCount);
    this.services = services;
  }

  protected abstract pushPc(): void;
  protected abstract pushCondition(field: I32, bit: I32 | undefined): void;
  /** Pushes where a guest access lies in WebAssembly memory, less the offset that it returns. */
  protected abstract pushLocation(address: I64, size: number, write: boolean): number;
  protected abstract halt(statement: Halting): void;
  protected abstract hostCall(statement: HostCall): void;
  protected abstract transfer(branch: Branch): void;

  protected instruction(statements: readonly Statement[]): void {
    this.held = [];
    this.statements(statements);
    this.release(0);
    this.held = undefined;
    const { pools } = this;
    pools.i32.used = pools.i64.used = pools.f32.used = pools.f64.used = pools.v128.used = 0;
  }

  override push(value: Value): void {
    const { kind } = value;
    if (value.heldIn >= 0) this.opWith(Op.localGet, value.heldIn);
    else if (kind === Kind.constant || kind === Kind.local) super.push(value);
    else if (kind === Kind.register && !value.a) this.pushRegister(value.code, undefined);
    else {
      this.evaluate(value);
      if (value.uses > 1 && this.held && kind !== Kind.pc) this.opWith(Op.localTee, this.hold(value));
    }
  }

  protected pushRegister(slot: number, index: I32 | undefined): void {
    this.pushSlotIndex(index);
    this.memory(accessOfSlot(slot).load, offsetOfSlot(slot));
  }

  protected writeRegister(slot: number, index: I32 | undefined, value: Value): void {
    this.pushSlotIndex(index);
    this.push(value);
    this.memory(accessOfSlot(slot).store, offsetOfSlot(slot));
  }

  protected callRoutine(index: number, values: readonly I32[]): void {
    const padding = new Array<I32>(ROUTINE_ARGUMENTS - values.length).fill(i32.of(0));
    this.call(this.services.routine, i32.of(index), ...values, ...padding);
  }

  protected conditional({ condition, yes, no }: Of<"when">): void {
    this.when(condition, () => this.statements(yes), no.length > 0 ? () => this.statements(no) : undefined);
  }

  /** A local that is free until the instruction ends. */
  protected temporary(type: ValueType): number {
    const pool = this.pools[type];
    if (pool.used === pool.locals.length) pool.locals.push(this.declare(type));
    return pool.locals[pool.used++];
  }

  protected override arm(write: () => void): void {
    const outside = this.held?.length ?? 0;
    this.arms++;
    write();
    this.arms--;
    this.release(outside);
  }

  private pushSlotIndex(index: I32 | undefined): void {
    this.opWith(Op.i32Const, index ? SLOT_SIZE : 0);
    if (!index) return;
    this.push(index);
    this.op(Op.i32Mul);
  }

  private evaluate(value: Value): void {
    switch (value.kind) {
      case Kind.register:
        this.pushRegister(value.code, value.a as I32 | undefined);
        break;
      case Kind.condition:
        this.pushCondition(value.a as I32, value.b as I32 | undefined);
        break;
      case Kind.pc:
        this.pushPc();
        break;
      case Kind.load:
        this.memory(value.code, this.pushLocation(value.a as I64, value.low, false));
        break;
      default:
        super.push(value);
    }
  }

  private hold(value: Value): number {
    this.held?.push(value);
    value.heldIn = this.temporary(value.type);
    return value.heldIn;
  }

  private release(keep: number): void {
    const { held } = this;
    while (held && held.length > keep) (held.pop() as Value).heldIn = -1;
  }

  private statements(statements: readonly Statement[]): void {
    for (let i = 0; i < statements.length; i++) {
      const statement = statements[i];
      switch (statement.kind) {
        case "write":
          this.writeRegister(statement.slot, statement.index, statement.value);
          break;
        case "compute":
          this.evaluate(statement.value);
          this.opWith(Op.localSet, this.hold(statement.value));
          break;
        case "store": {
          const offset = this.pushLocation(statement.address, statement.size, true);
          this.push(statement.value);
          this.memory(statement.code, offset);
          break;
        }
        case "when":
          this.conditional(statement);
          break;
        case "halt":
          this.halt(statement);
          break;
        case "routine":
          this.callRoutine(statement.index, statement.values);
          break;
        case "hostCall":
          this.hostCall(statement);
          break;
        case "branch":
          this.transfer(statement);
      }
    }
  }
}
