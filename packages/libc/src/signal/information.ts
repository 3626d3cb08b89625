/** What a handler is told about its signal. */
import type { Address, Memory } from "@pase/emulator";
import { SignalCode, type SignalInfo } from "@pase/kernel";
import { arrayOf, type CType, cConstants, cStruct, cUnion, int, long, oneOf, opaquePointer } from "../declare/index.ts";
import { pid_t, uid_t } from "../types/sys-types.ts";
import { signalNumber } from "./sets.ts";

export const signalCodes = cConstants(SignalCode);

/** It is pointer-sized, so it travels as a pointer does, and is kept whole. */
export const sigval: CType<bigint> = {
  ...opaquePointer,
  declare: (name) => `union sigval ${name}`.trim(),
  definition: cUnion("union sigval", { sival_ptr: opaquePointer, sival_int: int }).definition,
};

const sender = {
  si_signo: signalNumber,
  si_errno: int,
  si_code: oneOf(int, signalCodes),
  si_pid: pid_t,
  si_uid: uid_t,
};
const rest = { si_band: long, si_value: sigval, __si_flags: int };

export const siginfo_t = cStruct(
  "siginfo_t",
  { ...sender, si_addr: opaquePointer, si_status: int, ...rest, __pad: arrayOf(int, 6) },
  { ...sender, si_status: int, si_addr: opaquePointer, ...rest, __pad: arrayOf(int, 3) },
);

export function storeInformation(memory: Memory, address: Address, info: SignalInfo): void {
  siginfo_t.store(memory, address, {
    si_signo: info.signal,
    si_code: info.code,
    si_pid: info.pid,
    si_uid: info.uid,
    si_status: info.status,
    si_addr: info.address,
    si_value: info.value,
  });
}
