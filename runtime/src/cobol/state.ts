import type { Variable } from "../calls/declarations.ts";
import type { DataType } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import type { SpacePointer } from "../storage/pointers.ts";

export interface CobolFile {
  systemName?: string;
  isExternal?: boolean;
  isOpen?: boolean;
  lastOperation?: string;
  status?: string;
  extendedStatus?: string;
  isBlocked?: boolean;
  blockingFactor?: number;
  linageCounter?: number;
  ioFeedback?: Uint8Array;
  openFeedback?: Uint8Array;
}

/** The last-used state of a COBOL program. */
export class ProgramState {
  readonly items: { readonly name: string; readonly type: DataType; readonly at: SpacePointer }[];
  /** Each property reads and writes an item's storage. */
  readonly values: Record<string, unknown> = {};
  readonly files: Record<string, CobolFile> = {};

  constructor({ system, encoding }: Job, workingStorage: Readonly<Record<string, Variable>>) {
    this.items = Object.entries(workingStorage).map(([name, { type, initial }]) => {
      const at = system.allocate(type.size);
      const set = (value: unknown) => type.write(at, value, encoding);
      Object.defineProperty(this.values, name, { enumerable: true, get: () => type.read(at, encoding), set });
      type.clear?.(at, encoding);
      if (initial !== undefined) set(initial);
      return { name, type, at };
    });
    Object.preventExtensions(this.values);
  }
}
