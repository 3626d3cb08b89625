import type { ActivationGroup } from "../calls/activation.ts";
import type { Call } from "../calls/call.ts";
import type { Procedure } from "../calls/declarations.ts";
import { machineException } from "../messages/escape.ts";
import type { IbmObject } from "../objects/objects.ts";
import type { Space } from "./space.ts";
import { POINTER_SIZE } from "./tags.ts";

/** Addresses a byte of a space. Making one never fails; using it may. */
export class SpacePointer {
  readonly kind = "space";
  readonly space: Space;
  readonly offset: number;

  constructor(space: Space, offset = 0) {
    this.space = space;
    this.offset = offset;
  }

  get address(): bigint {
    return this.space.addressOf(this.offset);
  }

  plus(bytes: number): SpacePointer {
    return bytes === 0 ? this : new SpacePointer(this.space, this.offset + bytes);
  }

  /** A copy of the bytes here. */
  read(length: number): Uint8Array {
    return this.space.read(this.offset, length);
  }

  write(bytes: Uint8Array): void {
    this.space.write(this.offset, bytes);
  }

  fill(byte: number, length: number): void {
    this.space.check(this.offset, length, true);
    this.write(new Uint8Array(length).fill(byte));
  }

  /** The bytes before the first zero byte, or the first `limit` bytes. */
  readString(limit = Number.MAX_SAFE_INTEGER): Uint8Array {
    const length = this.space.indexOf(this.offset, 0, limit);
    return this.read(length < 0 ? limit : length);
  }

  /** The pointer stored here. One that has no tag is returned too, and fails when it is used. */
  readPointer(): Pointer | null {
    return this.space.readPointer(this.offset);
  }

  writePointer(pointer: Pointer | null): void {
    this.space.writePointer(this.offset, pointer);
  }

  /** Copies to `target`, with the tags of whole pointers that land on a pointer boundary. */
  copyWithTags(target: SpacePointer, length: number): void {
    const pointers = this.space.pointersWithin(this.offset, length);
    target.write(this.read(length));
    if ((target.offset - this.offset) % POINTER_SIZE !== 0) return;
    for (const [offset, pointer] of pointers) target.plus(offset - this.offset).writePointer(pointer);
  }
}

export interface SystemPointer {
  readonly kind: "system";
  readonly address: bigint;
  readonly object: IbmObject;
}

export interface ProcedurePointer {
  readonly kind: "procedure";
  readonly address: bigint;
  readonly name: string;
  readonly procedure: Procedure;
  /** Where the procedure was activated. One that is in no program runs in its caller's group. */
  readonly group?: ActivationGroup;
  readonly program?: IbmObject;
}

export interface InvocationPointer {
  readonly kind: "invocation";
  readonly address: bigint;
  readonly call: Call;
}

export type Pointer = SpacePointer | SystemPointer | ProcedurePointer | InvocationPointer;
export type PointerOf<Kind extends Pointer["kind"]> = Extract<Pointer, { kind: Kind }>;

/** The first byte of a stored pointer. Its address is in the last eight; the rest is zero. */
export const POINTER_MARKS: Record<Pointer["kind"], number> = {
  space: 0x80,
  system: 0x00,
  procedure: 0xa1,
  invocation: 0xa0,
};

/** Whether `pointer` was loaded from bytes that had no tag. */
export function isUntagged(pointer: Pointer | null): boolean {
  return pointer?.kind === "space" && pointer.space.untaggedBecause !== undefined;
}

/** Checks a pointer as the machine does when it is used: MCH3601 when it is null or untagged, MCH3602 for another kind. */
export function usePointer<Kind extends Pointer["kind"]>(pointer: Pointer | null, kind: Kind): PointerOf<Kind> {
  if (pointer === null) throw machineException("MCH3601", "it is null");
  const reason = pointer.kind === "space" ? pointer.space.untaggedBecause : undefined;
  if (reason !== undefined) throw machineException("MCH3601", reason);
  if (pointer.kind !== kind) throw machineException("MCH3602", pointer.kind, kind);
  return pointer as PointerOf<Kind>;
}
