import { BINARY_CCSID, Converter, codeSetOf, encodeText } from "@pase/ccsid";
import { program } from "../calls/declarations.ts";
import { input, output } from "../calls/parameters.ts";
import { structure } from "../data/composite.ts";
import { bytes, int4, storage, uint2 } from "../data/types.ts";
import { joinBytes } from "./receivers.ts";

const FEEDBACK = structure({ status: uint2, reason: uint2, reserved: bytes(8) });
const Status = {
  done: 0,
  unsupported: 1,
  noCcsid: 2,
  binaryCcsid: 3,
  overflow: 4,
  malformed: 5,
  outOfRange: 8,
  substituted: 0x100,
};
const StringType = { plain: 0, terminated: 1, padded: 2 };
const [NO_TERMINATOR, LONGEST_STRING, LONGEST_SHIFT] = [5, 32_767, 4];

const feedback = (status: number, reason: number) => ({ status, reason, reserved: new Uint8Array(8) });
const within = (value: number, least: number, most: number): boolean => value >= least && value <= most;
const unitOf = (ccsid: number): number => encodeText("\0", ccsid).length;

function terminatorIndex(text: Uint8Array, unit: number): number {
  return text.findIndex(
    (_, index) => index % unit === 0 && text.subarray(index, index + unit).every((byte) => byte === 0),
  );
}

/** Whole characters of `text`, converted, with any closing shift, in at most `room` bytes. */
function convertWithin(text: Uint8Array, from: number, to: number, room: number) {
  for (let reserve = 0; ; reserve++) {
    const converter = new Converter(from, to, { invalid: "substitute", unmappable: "substitute" });
    const [body, ending] = [new Uint8Array(Math.max(0, room - reserve)), new Uint8Array(LONGEST_SHIFT)];
    const { written, stop, substituted } = converter.convert(text, body);
    const converted = joinBytes(body.subarray(0, written), ending.subarray(0, converter.finish(ending).written));
    if (converted.length <= Math.max(room, 0)) return { converted, stop, substituted };
  }
}

export const QTQCVRT = program(
  {
    ...{ from: input(int4), fromType: input(int4), source: input(storage), sourceLength: input(int4) },
    ...{ to: input(int4), toType: input(int4), method: input(int4), room: input(int4), target: output(bytes("room")) },
    ...{ targetLength: output(int4), reserved: output(int4), feedback: output(FEEDBACK) },
  },
  ({ from, fromType, source, sourceLength, to, toType, method, room }) => {
    const failure = (status: number, index: number) => ({
      targetLength: 0,
      reserved: 0,
      feedback: feedback(status, index + 1),
    });
    const ranges = [
      ...[within(from, 0, BINARY_CCSID), within(to, 0, BINARY_CCSID), within(fromType, 0, 1), within(toType, 0, 2)],
      ...[within(sourceLength, 1, LONGEST_STRING), within(room, 1, LONGEST_STRING), within(method, 0, 255)],
    ];
    if (ranges.includes(false)) return failure(Status.outOfRange, ranges.indexOf(false));
    if ([from, to].includes(0)) return failure(Status.noCcsid, [from, to].indexOf(0));
    if ([from, to].includes(BINARY_CCSID)) return failure(Status.binaryCcsid, [from, to].indexOf(BINARY_CCSID));
    if (!codeSetOf(from) || !codeSetOf(to)) return failure(Status.unsupported, 0);

    const buffer = source.read(sourceLength);
    const end = fromType === StringType.terminated ? terminatorIndex(buffer, unitOf(from)) : sourceLength;
    if (end < 0) return failure(Status.malformed, NO_TERMINATOR - 1);
    const terminator = new Uint8Array(toType === StringType.terminated ? unitOf(to) : 0);
    const { converted, stop, substituted } = convertWithin(buffer.subarray(0, end), from, to, room - terminator.length);
    const blank = encodeText(" ", to);
    const padding = new Uint8Array(toType === StringType.padded ? room - converted.length : 0).map(
      (_, index) => blank[index % blank.length],
    );
    const target = joinBytes(converted, terminator, padding).subarray(0, room);
    const status =
      stop === "full"
        ? Status.overflow
        : stop !== "done"
          ? Status.malformed
          : substituted > 0
            ? Status.substituted
            : Status.done;
    return {
      target,
      targetLength: target.length,
      reserved: 0,
      feedback: feedback(status, status === Status.done ? 0 : 1),
    };
  },
  { summary: "Converts text between CCSIDs.", partial: "Every conversion alternative is taken as the default one." },
);
