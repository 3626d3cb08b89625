import { encodeText } from "@pase/ccsid";
import { formatDecimal, scaleDecimal, toHex } from "../../data/decimal.ts";
import { char, trimBlanks } from "../../data/text.ts";
import type { Job } from "../../jobs/job.ts";
import { escapeMessage } from "../../messages/escape.ts";
import { DataArea, findDataArea, LONGEST_DATA_AREA } from "../../objects/data-areas.ts";
import type { QualifiedName } from "../../objects/objects.ts";
import type { SpacePointer } from "../../storage/pointers.ts";
import { command } from "../command.ts";
import { choice, constant, elements, integer, qualified } from "../keywords.ts";
import type { Item } from "../syntax.ts";
import { attributesOf, CREATION, complete, deletion, expectAbsent, OUTPUT, table } from "./common.ts";

const [MOST_DIGITS, MOST_DECIMALS, DEFAULT_CHARACTERS] = [24, 9, 32];
const DEFAULT_DECIMAL = [15, 5];

const existingArea = qualified().or("*LDA");
const nameOf = (given: QualifiedName | "*LDA"): QualifiedName =>
  given === "*LDA" ? { library: "", name: given } : given;
const bytesOf = (job: Job, item: Item): Uint8Array =>
  item.kind === "hex" ? item.bytes : encodeText(trimBlanks(item.text), job.defaultCcsid);

function storeCharacters(job: Job, at: SpacePointer, length: number, item: Item, tooLong: string): void {
  const bytes = bytesOf(job, item);
  if (bytes.length > length) throw escapeMessage(tooLong);
  char(length).write(at, "", job.encoding);
  at.write(bytes);
}

function store(job: Job, area: DataArea, item: Item, tooLong: string): void {
  if (area.kind === "*LGL" && item.text !== "0" && item.text !== "1") throw escapeMessage("CPF1026");
  if (area.kind !== "*DEC") {
    storeCharacters(job, area.at, area.length, item, tooLong);
    return;
  }
  const written = item.text.replace(",", ".");
  const units = item.kind === "word" ? scaleDecimal(written, area.scale) : undefined;
  if (units === undefined) throw escapeMessage("CPF1024");
  const isExact = scaleDecimal(written, area.scale + MOST_DIGITS) === units * 10n ** BigInt(MOST_DIGITS);
  if (!isExact || String(units).replace("-", "").length > area.length) throw escapeMessage("CPF1025");
  area.type.write(area.at, formatDecimal(units, area.scale), job.encoding);
}

export const CRTDTAARA = command(
  "Create a data area",
  4,
  {
    DTAARA: qualified("*CURLIB"),
    TYPE: choice("*CHAR", "*DEC", "*LGL"),
    LEN: elements(integer(1, LONGEST_DATA_AREA), integer(0, MOST_DECIMALS).default(0)).default(undefined),
    VALUE: constant.default(undefined),
    ...CREATION,
  },
  (values, call) => {
    const { job } = call;
    const { DTAARA, TYPE, LEN, VALUE } = values;
    const characters = Math.min(
      VALUE?.kind === "string" ? VALUE.text.length : VALUE ? bytesOf(job, VALUE).length : 0,
      LONGEST_DATA_AREA,
    );
    const [length, scale] =
      LEN ?? { "*CHAR": [characters || DEFAULT_CHARACTERS, 0], "*DEC": DEFAULT_DECIMAL, "*LGL": [1, 0] }[TYPE];
    const isValid = {
      "*CHAR": scale === 0,
      "*DEC": length <= MOST_DIGITS && scale <= length,
      "*LGL": length === 1 && scale === 0,
    }[TYPE];
    if (!isValid) throw escapeMessage("CPF1047");
    if (!job.findLibrary(DTAARA.library)) throw escapeMessage("CPF1021", DTAARA.library, DTAARA.name);
    expectAbsent(call, DTAARA, "*DTAARA", "CPF1023");
    const area = new DataArea(job.system, TYPE, length, scale, job.defaultCcsid);
    if (VALUE) store(job, area, VALUE, "CPF1025");
    complete(call, "CPC0904", DTAARA.name, job.create(DTAARA, "*DTAARA", area, attributesOf(values)).library.name);
  },
);

const position = integer(1, LONGEST_DATA_AREA);

export const CHGDTAARA = command(
  "Change a data area, or part of one",
  2,
  { DTAARA: elements(existingArea, elements(position, position).default("*ALL")), VALUE: constant },
  ({ DTAARA: [given, part], VALUE }, { job }) => {
    const { area } = findDataArea(job, nameOf(given), "*CHANGE");
    if (part === "*ALL") store(job, area, VALUE, "CPF1020");
    else if (area.kind !== "*CHAR") throw escapeMessage("CPF1087");
    else storeCharacters(job, area.substring(...part), part[1], VALUE, "CPF1020");
  },
);

export const DSPDTAARA = command(
  "Show a data area",
  2,
  { DTAARA: existingArea, OUTPUT, OUTFMT: choice("*CHAR", "*HEX").default("*CHAR") },
  ({ DTAARA, OUTFMT }, { job }) => {
    const { area, library } = findDataArea(job, nameOf(DTAARA), "*USE");
    const value = OUTFMT === "*HEX" ? toHex(area.at.read(area.type.size)) : area.type.read(area.at, job.encoding);
    job.print(
      "QPDSPDTA",
      table([
        ["Data area", nameOf(DTAARA).name],
        ["Library", library],
        ["Type", area.kind],
        ["Length", area.kind === "*DEC" ? `${area.length} ${area.scale}` : area.length],
        ["Value", value],
      ]),
    );
  },
);

export const DLTDTAARA = deletion("*DTAARA", "a data area");
