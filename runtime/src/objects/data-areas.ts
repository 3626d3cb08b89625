import { packed } from "../data/decimal.ts";
import { char } from "../data/text.ts";
import type { DataType } from "../data/types.ts";
import type { System } from "../jobs/system.ts";
import type { SpacePointer } from "../storage/pointers.ts";

export type DataAreaKind = "*CHAR" | "*DEC" | "*LGL";

/** One named value. Its text is bytes to the system: no CCSID goes with it. */
export class DataArea {
  readonly kind: DataAreaKind;
  /** Characters, or for *DEC digits. */
  readonly length: number;
  readonly scale: number;
  readonly type: DataType<string, string>;
  readonly at: SpacePointer;

  constructor(system: System, kind: DataAreaKind, length: number, scale: number, ccsid: number) {
    this.kind = kind;
    this.length = length;
    this.scale = scale;
    this.type = kind === "*DEC" ? packed(length, scale, { as: "string" }) : char(length);
    this.at = system.allocate(this.type.size);
    this.type.write(this.at, kind === "*CHAR" ? "" : "0", { ccsid });
  }
}
