import { program } from "../calls/declarations.ts";
import { errorCode } from "../calls/error-code.ts";
import { input } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { char, objectName } from "../data/text.ts";
import { int4 } from "../data/types.ts";
import { escapeMessage } from "../messages/escape.ts";
import { findDataArea } from "../objects/data-areas.ts";
import { qualifiedName, RECEIVER, record } from "./receivers.ts";

const DATA_AREA = structure({
  available: int4,
  returned: int4,
  type: char(10),
  library: objectName,
  length: int4,
  decimals: int4,
});
const WHOLE = -1;

export const QWCRDTAA = program(
  { ...RECEIVER, dataArea: input(qualifiedName), start: input(int4), dataLength: input(int4), errorCode },
  ({ length, dataArea, start, dataLength }, { job }) => {
    const { area, library } = findDataArea(job, dataArea, "*USE");
    const isWhole = start === WHOLE || (area.kind !== "*CHAR" && start === 1);
    if (!isWhole && area.kind !== "*CHAR") throw escapeMessage("CPF1087");
    const value = isWhole ? area.at.read(area.type.size) : area.substring(start, dataLength).read(dataLength);
    const header = { type: area.kind, library, length: isWhole ? area.length : dataLength, decimals: area.scale };
    return { receiver: record(job, length, DATA_AREA, header, value) };
  },
  { summary: "Retrieves a data area." },
);
