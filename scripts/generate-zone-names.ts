/**
 * Writes the abbreviations and daylight flags of the Olson zones, from the compiled tz database (Debian's tzdata).
 *
 * A line is ` NAME NAME ... =ERA;ERA...`. An era is its first second (empty for the first era), then a comma before
 * each of its types. A type is its letters if it has any, `*` if it is daylight time, and its offset in seconds.
 */
import { readFileSync, writeFileSync } from "node:fs";
import type { LocalTimeType } from "../packages/libc/src/time/zone.ts";

const DATABASE = "/usr/share/zoneinfo";
const OUTPUT = new URL("../packages/libc/src/time/zone-names.generated.ts", import.meta.url);
const HEADER_SIZE = 44;

/** Reads the 64-bit half of a TZif file (RFC 8536). */
function readChanges(file: Buffer): { time: number; type: LocalTimeType }[] {
  const header = file.indexOf("TZif", HEADER_SIZE);
  const [changeCount, typeCount] = [file.readUInt32BE(header + 32), file.readUInt32BE(header + 36)];
  const times = header + HEADER_SIZE;
  const indices = times + 8 * changeCount;
  const types = indices + changeCount;
  const typeAt = (index: number): LocalTimeType => {
    const record = types + 6 * index;
    const name = types + 6 * typeCount + file[record + 5];
    const abbreviation = file.toString("latin1", name, file.indexOf(0, name));
    return { offset: file.readInt32BE(record), isDaylight: file[record + 4] === 1, abbreviation };
  };
  const changes = Array.from({ length: changeCount }, (_, index) => ({
    time: Number(file.readBigInt64BE(times + 8 * index)),
    type: typeAt(file[indices + index]),
  }));
  return [{ time: -Infinity, type: typeAt(0) }, ...changes];
}

function describeZone(name: string): string {
  const eras = [{ from: "", types: new Map<number, string>() }];
  for (const { time, type } of readChanges(readFileSync(`${DATABASE}/${name}`))) {
    const text = `${type.abbreviation.replace(/^[-+].*/, "")}${type.isDaylight ? "*" : ""}${type.offset}`;
    if ((eras[eras.length - 1].types.get(type.offset) ?? text) !== text)
      eras.push({ from: `${time}`, types: new Map() });
    const { types } = eras[eras.length - 1];
    types.delete(type.offset);
    types.set(type.offset, text);
  }
  return eras.map(({ from, types }) => [from, ...types.values()].join(",")).join(";");
}

const source = readFileSync(`${DATABASE}/tzdata.zi`, "utf8");
const names = [...source.matchAll(/^(?:Z|L \S+) (\S+)/gm)].map((match) => match[1]).sort();
const namesByDescription = new Map<string, string[]>();
for (const name of names) {
  const description = describeZone(name);
  namesByDescription.set(description, [...(namesByDescription.get(description) ?? []), name]);
}
const lines = [...namesByDescription].map(([description, sharers]) => ` ${sharers.join(" ")} =${description}\n`);
const version = /^# version (\S+)/.exec(source)?.[1];
writeFileSync(
  OUTPUT,
  `// Written by scripts/generate-zone-names.ts from the tz database ${version}, which is in the public domain.\n` +
    `export const ZONE_NAMES: string = \`\n${lines.join("")}\`;\n`,
);
