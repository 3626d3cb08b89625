import { structure } from "../data/composite.ts";
import { char } from "../data/text.ts";
import { bytes, type DataType, int4 } from "../data/types.ts";
import { word } from "../messages/compose.ts";
import { escapeMessage } from "../messages/escape.ts";
import type { SpacePointer } from "../storage/pointers.ts";
import type { Parameter } from "./parameters.ts";

const COMMON = { bytesProvided: int4, bytesAvailable: int4, id: char(7), reserved: bytes(1) };
export const ERRC0100 = structure(COMMON);
export const ERRC0200 = structure({ key: int4, ...COMMON, ccsid: int4, dataOffset: int4, dataLength: int4 });

/** In the first field, this marks the second format. */
const ERRC0200_KEY = -1;
const NO_TEXT = { ccsid: 0 };

/** The format of an error code, how much of it the caller provides, and the least that is of use. */
function inspect(at: SpacePointer) {
  const format = int4.read(at, NO_TEXT) === ERRC0200_KEY ? ERRC0200 : ERRC0100;
  const { bytesProvided, bytesAvailable, id } = format.offsets;
  return {
    format,
    provided: int4.read(at.plus(bytesProvided), NO_TEXT),
    available: at.plus(bytesAvailable),
    least: id,
  };
}

/** Whether an error code holds a failure. */
export function holdsError(at: SpacePointer): boolean {
  const { provided, available, least } = inspect(at);
  return provided >= least && int4.read(available, NO_TEXT) > 0;
}

/** A JavaScript caller leaves it out, or passes zero, and so asks for exceptions. */
const errorCodeType: DataType<undefined, number> = { ...int4, name: "errorCode", read: () => undefined };

/** The system APIs' error code. When the caller provides room in it, an escape message is stored there and not sent. */
export const errorCode: Parameter<"input", typeof errorCodeType> = {
  mode: "input",
  type: errorCodeType,
  reporter: {
    prepare(at) {
      const { provided, available, least } = inspect(at);
      if (provided !== 0 && provided < least) throw escapeMessage("CPF3CF1");
      if (provided !== 0) int4.write(available, 0, NO_TEXT);
    },
    report(at, failure, { job }) {
      const { format, provided, available, least } = inspect(at);
      if (provided < least || failure.isMachineException || failure.sent) return false;
      const { id, data, ccsid } = word(job, failure.content);
      const size = format.size + data.length;
      const whole = job.system.allocate(size);
      const common = { bytesAvailable: size, id };
      if (format === ERRC0100) ERRC0100.write(whole, common, job.encoding);
      else ERRC0200.write(whole, { ...common, ccsid, dataOffset: format.size, dataLength: data.length }, job.encoding);
      whole.plus(format.size).write(data);
      available.write(whole.read(Math.min(size, provided)).subarray(format.offsets.bytesAvailable));
      return true;
    },
  },
};
