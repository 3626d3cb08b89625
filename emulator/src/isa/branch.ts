/** Branches, condition-register logic, and the ways out to the system. */
import { HOST_CALL } from "../intrinsics.ts";
import { i32, i64 } from "../wasm/operators.ts";
import { choose, type I32, type I64, select } from "../wasm/value.ts";
import type { Builder } from "./builder.ts";
import { D, withBits, X } from "./forms.ts";
import { type Instruction, instruction } from "./instruction.ts";
import { type Branch, Halt } from "./statement.ts";

/** The bits of a conditional branch's BO field. */
const Options = { ignoresCondition: 16, wantsBitSet: 8, keepsCount: 4, wantsCountZero: 2 } as const;

function branch(cpu: Builder, via: Branch["via"], bo: I32, bi: I32, target: I64, lk: I32): void {
  const count = i64.sub(cpu.doubleword("ctr"), 1);
  const isZero = cpu.bits === 64 ? i64.eqz(count) : i32.eqz(i32.wrap(count));
  const bit = cpu.crBit(bi);
  const keepsCount = i32.and(bo, Options.keepsCount);
  const countAgrees = choose(
    keepsCount,
    i32.of(1),
    select(i32.and(bo, Options.wantsCountZero), isZero, i32.eqz(isZero)),
  );
  const bitAgrees = select(i32.and(bo, Options.wantsBitSet), bit, i32.eqz(bit));
  const conditionAgrees = choose(i32.and(bo, Options.ignoresCondition), i32.of(1), bitAgrees);
  const taken = select(keepsCount, conditionAgrees, i32.and(countAgrees, conditionAgrees));
  cpu.when(i32.eqz(keepsCount), () => cpu.set("ctr", count));
  link(cpu, lk);
  cpu.branch(via, taken, cpu.address(target), lk);
}

function link(cpu: Builder, lk: I32): void {
  cpu.when(lk, () => cpu.set("lr", cpu.address(i64.add(cpu.pc, 4))));
}

const targetOf = (cpu: Builder, offset: I32, aa: I32): I64 =>
  i64.add(select(aa, i64.of(0), cpu.pc), i64.extendS(offset));

const toRegister = (mnemonic: string, opcode: number, register: "lr" | "ctr" | "tar"): Instruction =>
  instruction(mnemonic, X(19, opcode), ["bo", "bi", "lk", "bh"], (cpu, { bo, bi, lk }) =>
    branch(cpu, register === "lr" ? "link" : "register", bo, bi, i64.and(cpu.doubleword(register), -4), lk),
  );

const conditionLogic = (mnemonic: string, opcode: number, operation: (a: I32, b: I32) => I32): Instruction =>
  instruction(mnemonic, X(19, opcode), ["bt", "ba", "bb"], (cpu, { bt, ba, bb }) => {
    const field = i32.shrU(bt, 2);
    const position = i32.sub(3, i32.and(bt, 3));
    const others = i32.and(cpu.crField(field), i32.xor(i32.shl(1, position), 15));
    // Setting and clearing a bit are spelt with one bit as both operands.
    const same = i32.eq(ba, bb);
    const a = cpu.crBit(ba);
    const ignoresOperands = i32.and(same, i32.eq(operation(i32.of(0), i32.of(0)), operation(i32.of(1), i32.of(1))));
    const result = select(
      ignoresOperands,
      operation(i32.of(0), i32.of(0)),
      operation(a, choose(same, a, cpu.crBit(bb))),
    );
    cpu.setCrField(field, i32.or(others, i32.shl(result, position)));
  });

export const BRANCH: Instruction[] = [
  instruction("b", D(18), ["li", "lk", "aa"], (cpu, { li, lk, aa }) => {
    link(cpu, lk);
    cpu.branch("word", 1, cpu.address(targetOf(cpu, li, aa)), lk);
  }),
  instruction("bc", D(16), ["bo", "bi", "bd", "lk", "aa"], (cpu, { bo, bi, bd, lk, aa }) =>
    branch(cpu, "word", bo, bi, targetOf(cpu, bd, aa), lk),
  ),
  toRegister("bclr", 16, "lr"),
  toRegister("bcctr", 528, "ctr"),
  toRegister("bctar", 560, "tar"),

  conditionLogic("crand", 257, i32.and),
  conditionLogic("cror", 449, i32.or),
  conditionLogic("crxor", 193, i32.xor),
  conditionLogic("crnand", 225, (a, b) => i32.eqz(i32.and(a, b))),
  conditionLogic("crnor", 33, (a, b) => i32.eqz(i32.or(a, b))),
  conditionLogic("creqv", 289, i32.eq),
  conditionLogic("crandc", 129, (a, b) => i32.and(a, i32.eqz(b))),
  conditionLogic("crorc", 417, (a, b) => i32.or(a, i32.eqz(b))),
  instruction("mcrf", X(19, 0), ["bf", "bfa"], (cpu, { bf, bfa }) => cpu.setCrField(bf, cpu.crField(bfa))),

  instruction("sc", withBits(D(17), 30, 1, 1), [], (cpu) => cpu.haltIf(1, Halt.systemCall)),
  instruction("hostcall", D(HOST_CALL), ["hostFunction", "intrinsic"], (cpu, { hostFunction, intrinsic }) => {
    cpu.hostCall(hostFunction, intrinsic);
    cpu.branch("link", 1, cpu.address(i64.and(cpu.doubleword("lr"), -4)), 0);
  }),
];
