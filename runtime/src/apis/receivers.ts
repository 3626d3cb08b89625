import { input, output } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { bytes, type DataType, int4 } from "../data/types.ts";
import type { Job } from "../jobs/job.ts";
import { escapeMessage } from "../messages/escape.ts";
import { SpacePointer } from "../storage/pointers.ts";
import { ByteSpace } from "../storage/space.ts";

/** The parameters that most APIs start with. The receiver is filled only as far as its length. */
export const RECEIVER = { receiver: output(bytes("length")), length: input(int4) };
export const FORMAT = { format: input(char(8)) };

/** The least that a receiver holds: the counts of bytes returned and available. */
export const COUNTS_SIZE = 8;

export const qualifiedName = structure({ name: objectName, library: objectName });

export function joinBytes(...parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** The bytes of a value. Text that it leaves out is blank. */
export function bytesOf<Source>(job: Job, type: DataType<unknown, Source>, value: NoInfer<Source>): Uint8Array {
  const record = new Uint8Array(type.size);
  const at = new SpacePointer(new ByteSpace(0n, record));
  type.clear?.(at, job.encoding);
  type.write(at, value, job.encoding);
  return record;
}

/** A fixed part with its counts filled in for a receiver of `length`, then the parts of varying size. */
export function record<Source extends { returned?: unknown; available?: unknown }>(
  job: Job,
  length: number,
  layout: DataType<unknown, Source>,
  values: NoInfer<Source>,
  ...tail: Uint8Array[]
): Uint8Array {
  if (length < COUNTS_SIZE) throw escapeMessage("CPF3C24");
  const available = tail.reduce((size, part) => size + part.length, layout.size);
  return joinBytes(bytesOf(job, layout, { ...values, available, returned: Math.min(available, length) }), ...tail);
}

/** How much of each part of a tail fits in `room`. */
export function lengthsReturned(room: number, ...tail: Uint8Array[]): number[] {
  let left = Math.max(room, 0);
  return tail.map((part) => {
    const used = Math.min(part.length, left);
    left -= used;
    return used;
  });
}

export function chooseFormat<Format>(formats: Record<string, Format>, name: string): Format {
  if (!Object.hasOwn(formats, name)) throw escapeMessage("CPF3C21", name);
  return formats[name];
}

/** Reads *YES or *NO, and fails with `id` for anything else. */
export function isYes(value: string, id: string): boolean {
  if (value !== "*YES" && value !== "*NO") throw escapeMessage(id, value);
  return value === "*YES";
}
