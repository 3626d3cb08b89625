import { packed } from "../data/decimal.ts";
import { char } from "../data/text.ts";
import type { DataType } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import type { System } from "../jobs/system.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import type { QualifiedName } from "./objects.ts";

export type DataAreaKind = "*CHAR" | "*DEC" | "*LGL";

export const LONGEST_DATA_AREA = 2000;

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

  /** Where a substring lies. Its start counts from 1. */
  substring(start: number, length: number): SpacePointer {
    if (start < 1 || start > this.type.size) throw escapeMessage("CPF1088", start);
    if (length < 1 || start + length - 1 > this.type.size) throw escapeMessage("CPF1089", start, length);
    return this.at.plus(start - 1);
  }
}

const LOCAL_DATA_AREA_LENGTH = 1024;
const localDataArea = (job: Job): DataArea =>
  new DataArea(job.system, "*CHAR", LOCAL_DATA_AREA_LENGTH, 0, job.defaultCcsid);

/** A data area and the library that holds it. `*LDA` is the job's own, which is in none. */
export function findDataArea(
  job: Job,
  { library, name }: QualifiedName,
  use: "*USE" | "*CHANGE",
): { area: DataArea; library: string } {
  if (name === "*LDA") return { area: job.local(localDataArea), library: "" };
  if (library !== "*LIBL" && !job.findLibrary(library)) throw escapeMessage("CPF1021", library, name);
  const object = job.find({ library, name }, "*DTAARA");
  if (!object) throw escapeMessage("CPF1015", name, library);
  job.library(object.library.name);
  if (!job.isAuthorized(object, use))
    throw escapeMessage(use === "*USE" ? "CPF1016" : "CPF1018", name, object.library.name);
  return { area: object.content, library: object.library.name };
}
