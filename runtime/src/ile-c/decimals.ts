import { qualifiedName } from "../apis/receivers.ts";
import { procedure } from "../calls/declarations.ts";
import { type Inputs, value } from "../calls/parameters.ts";
import { type DecimalDeclaration, MOST_DIGITS, packed, zoned } from "../data/decimal.ts";
import { float8, int2, int4 } from "../data/types.ts";
import { machineException } from "../messages/escape.ts";
import { findDataArea } from "../objects/data-areas.ts";
import { address, double, int, routine } from "./routine.ts";

const FIELD = { at: address, digits: int, fraction: int };

function typeOf(format: DecimalDeclaration, { digits, fraction }: Inputs<typeof FIELD>) {
  if (digits < 1 || digits > MOST_DIGITS || fraction < 0 || fraction > digits)
    throw machineException("MCH5001", digits, fraction);
  return format(digits, fraction, { as: "string" });
}

const storing = (format: DecimalDeclaration, number: typeof int) =>
  procedure({ ...FIELD, number }, (inputs, { job }) => {
    const type = typeOf(format, inputs);
    if (!Number.isFinite(inputs.number)) throw machineException("MCH1210", String(inputs.number), type.name);
    type.write(inputs.at, inputs.number, job.encoding);
  });

const toDouble = (format: DecimalDeclaration) =>
  routine(FIELD, float8, (inputs, { job }) => Number(typeOf(format, inputs).read(inputs.at, job.encoding)));
const toInt = (format: DecimalDeclaration) =>
  routine(FIELD, int4, (inputs, { job }) => Number.parseInt(typeOf(format, inputs).read(inputs.at, job.encoding), 10));

const SUBSTRING = { dataArea: value(qualifiedName), start: value(int2), length: value(int2), buffer: address };

export const QXX_ROUTINES = {
  ...{
    QXXDTOP: storing(packed, double),
    QXXITOP: storing(packed, int),
    QXXPTOD: toDouble(packed),
    QXXPTOI: toInt(packed),
  },
  ...{ QXXDTOZ: storing(zoned, double), QXXITOZ: storing(zoned, int), QXXZTOD: toDouble(zoned), QXXZTOI: toInt(zoned) },
  QXXCHGDA: procedure(SUBSTRING, ({ dataArea, start, length, buffer }, { job }) => {
    findDataArea(job, dataArea, "*CHANGE").area.substring(start, length).write(buffer.read(length));
  }),
  QXXRTVDA: procedure(SUBSTRING, ({ dataArea, start, length, buffer }, { job }) => {
    buffer.write(findDataArea(job, dataArea, "*USE").area.substring(start, length).read(length));
  }),
};
