/** What is fuzzed of the ILE APIs that parse. Each is given damaged bytes, and may fail only as it declares. */
import assert from "node:assert/strict";
import { encodeText } from "@pase/ccsid";
import {
  type BuildRecord,
  DescribedType,
  decodeBuildRecords,
  EscapeMessage,
  elementDescriptor,
  encodeBuildRecords,
  float8,
  int4,
  type Job,
  type Named,
  runNow,
  type SpacePointer,
  System,
  token,
} from "@pase/runtime";
import { LAST_LILIAN } from "../../runtime/src/cee/dates/calendar.ts";
import { BUILD_RECORDS, type RecordKind } from "../../runtime/src/qly/records.ts";
import { mutate, type Random, seeded } from "./mutate.ts";

const CCSIDS = [37, 273, 290, 930, 937, 1399, 65535];
const SECONDS_A_DAY = 86_400;
const LONGEST_FIELD = 300;

const oneOf = <Item>(items: readonly Item[], random: Random): Item => items[random(items.length)];
const several = <Item>(most: number, random: Random, make: () => Item): Item[] =>
  Array.from({ length: random(most + 1) }, make);
/** `mutate` works on words, and so needs a few bytes. */
const damaged = (bytes: Uint8Array, random: Random): Uint8Array =>
  bytes.length > 4 && random(3) === 0 ? mutate(bytes, random) : bytes;

const WHOLE_DATES = ["YYYYMMDD", "YY/DDD", "ZM/ZD/YY", "<JJJJ> YY.MM.DD", "<CCCC>ZYYRRRRDD", "Mmmmmmmmmz ZD, YYYY", ""];
const PICTURE_PIECES = [
  ..."Y YY YYY ZYY YYYY M MM ZM Mmm MMMMMMMMMMMMMMMMMMMM z Z RRRZ D DD DDD HH ZH MI SS 9 999 AP a.p.".split(" "),
  ..."W Wwwwwwwwwz <JJJJ> <CCCCCCCC> < / . : ß 年 \0".split(" "),
  " ",
  "-".repeat(120),
];

function randomPicture(random: Random): string {
  const pieces = several(6, random, () => oneOf(PICTURE_PIECES, random) + (random(2) ? ":" : ""));
  return pieces.toSpliced(random(pieces.length + 1), 0, oneOf(WHOLE_DATES, random)).join("");
}

/** Calls a date API on fixed-length fields, each in a space that ends where it does. Says whether it succeeded. */
function succeeds(job: Job, name: string, fields: readonly Uint8Array[]): boolean {
  const fc = job.system.allocate(token.size);
  const places = [...fields.map((field) => job.system.allocate(field)), fc];
  const descriptor = (index: number) => elementDescriptor(DescribedType.char, fields[index].length);
  const api = job.newStack().resolve(`QLEAWI(${name})`);
  runNow(job.within((call) => call.invokeWith(api, { places, descriptor })));
  const { id } = token.read(fc, job.encoding);
  assert(id === "CEE0000" || (id.startsWith("CEE25") && api.procedure.conditions?.includes(id)), `${name} gave ${id}`);
  return id === "CEE0000";
}

function pictures(job: Job, random: Random): boolean {
  const [day, time] = [new Uint8Array(int4.size), new Uint8Array(float8.size)];
  const at = (bytes: Uint8Array): SpacePointer => job.system.allocate(bytes);
  const lilian = random(2) ? 100_000 + random(70_000) : random(LAST_LILIAN + 2);
  int4.write(at(day), lilian, job.encoding);
  float8.write(at(time), lilian * SECONDS_A_DAY + random(1000 * SECONDS_A_DAY) / 1000, job.encoding);
  if (random(8) === 0) for (const number of [day, time]) number[random(2)] = random(256);
  const picture = damaged(encodeText(randomPicture(random), job.ccsid), random);
  const text = new Uint8Array(random(4) ? picture.length + 20 : random(LONGEST_FIELD));
  if (random(2)) succeeds(job, "CEEDATE", [day, picture, text]);
  else succeeds(job, "CEEDATM", [time, picture, text]);

  const given = damaged(text, random);
  const isDate = succeeds(job, "CEEDAYS", [given, picture, day]);
  const isTimestamp = succeeds(job, "CEESECS", [given, picture, time]);
  const [parsedDay, parsedTime] = [int4.read(at(day), job.encoding), float8.read(at(time), job.encoding)];
  assert(isDate ? parsedDay >= 1 && parsedDay <= LAST_LILIAN : parsedDay === 0, `CEEDAYS stored ${parsedDay}`);
  if (!isTimestamp) assert.equal(parsedTime, 0);
  else assert.equal(Math.floor(parsedTime / SECONDS_A_DAY), parsedDay, "CEESECS and CEEDAYS read different days");
  return isDate;
}

const KINDS = Object.keys(BUILD_RECORDS) as RecordKind[];

function buildRecords(job: Job, random: Random): boolean {
  const kinds: RecordKind[] = ["memberStart", ...several(3, random, () => oneOf(KINDS, random)), "normalEnd"];
  const parts = kinds.map((kind) => encodeBuildRecords([{ kind } as BuildRecord], job.ccsid));
  // Only a record's header can make it wrong, so half of the damage goes there.
  const victim = random(parts.length);
  parts[victim] = mutate(parts[victim], random, 0, random(2) ? 12 : undefined);
  const buffer = Buffer.concat(parts);
  const length = random(4) ? buffer.length : oneOf([random(buffer.length), -1, -(2 ** 31), 2 ** 31 - 1], random);
  job.callSync("QLYSETS", { status: "*READY" });
  try {
    job.callSync("QLYWRTBI", { buffer, length });
    const copy = new Uint8Array(length);
    const { count }: Named = job.callSync("QLYRDBI", { buffer: copy, room: length, mode: "*MULTIPLE" });
    assert(buffer.subarray(0, length).equals(copy), "the records were not read as they were written");
    assert.equal(decodeBuildRecords(copy, job.ccsid).length, count);
    return true;
  } catch (error) {
    if (error instanceof EscapeMessage && error.id.startsWith("LIB")) return false;
    throw error;
  }
}

export const TARGETS: Record<string, (job: Job, random: Random) => boolean> = { pictures, qly: buildRecords };

const system = new System({ now: () => Date.UTC(2000, 0) });

/** Says whether the damaged input was accepted. Anything that it throws is a fault. */
export function tryCase(target: string, seed: number): boolean {
  const job = system.startJob({ ccsid: CCSIDS[seed % CCSIDS.length] });
  try {
    return TARGETS[target](job, seeded(seed));
  } catch (error) {
    throw new Error(`${target}, seed ${seed}: ${error}`, { cause: error });
  } finally {
    runNow(job.end());
  }
}
