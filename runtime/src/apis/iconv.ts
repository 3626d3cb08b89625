/** QTQICONV: ILE's own `iconv`, which names code sets by CCSID. */
import { Converter, codeSetOf, decodeText, type Stop } from "@pase/ccsid";
import type { Call } from "../calls/call.ts";
import { serviceProgram } from "../calls/declarations.ts";
import { input, optional, value } from "../calls/parameters.ts";
import { array, structure } from "../data/composite.ts";
import { int4, storage, uint4 } from "../data/types.ts";
import { failWith } from "../ile-c/errno.ts";
import { routine } from "../ile-c/routine.ts";
import { type SpacePointer, usePointer } from "../storage/pointers.ts";

/** `iconv_t`. Of its twelve opaque words, the first is the key to the job's table. */
const DESCRIPTOR = structure({ returned: int4, key: int4, unused: array(int4, 11) });
/** `QtqCode_T`, as far as it is read. Only the CCSID counts in that of the target. */
const CODE = structure({ ccsid: int4, alternative: int4, countsSubstitutes: int4, resets: int4, findsLength: int4 });
/** The same as text: the CCSID, the conversion alternative, and a digit for each option. */
const NAMED_CODE = /^IBMCCSID(\d{5})(?:\d{3}(\d)(\d)(\d))?/;
const NAMED_CODE_LENGTH = 32;

const MOST_DESCRIPTORS = 104_000;
const LONGEST_BUFFER = 16_773_104;
/** No byte of input makes more bytes of output than this, and no closing shift is longer. */
const GREATEST_GROWTH = 8;
const FAILED = 2 ** 32 - 1;
const ERRORS: Partial<Record<Stop, string>> = { full: "E2BIG", incomplete: "EINVAL" };

type Code = Record<"ccsid" | "countsSubstitutes" | "resets" | "findsLength", number>;

const conversions = (): { last: number; open: Map<number, Code & { converter: Converter }> } => ({
  last: 0,
  open: new Map(),
});

function open(call: Call, target: number, source: Code): { returned: number; key?: number } {
  const table = call.job.local(conversions);
  const [from, to] = [source.ccsid, target].map((ccsid) => (ccsid === 0 ? call.job.defaultCcsid : ccsid));
  if (!codeSetOf(from) || !codeSetOf(to)) return failWith(call, "EINVAL", { returned: -1 });
  if (table.open.size === MOST_DESCRIPTORS) return failWith(call, "ENOMEM", { returned: -1 });
  const converter = new Converter(from, to, { unmappable: "substitute" });
  table.open.set(++table.last, { ...source, converter });
  return { returned: 0, key: table.last };
}

function namedCode(name: SpacePointer, { job }: Call): Code {
  const [, ...fields] = NAMED_CODE.exec(decodeText(name.readString(NAMED_CODE_LENGTH), job.defaultCcsid)) ?? [];
  const [ccsid = -1, countsSubstitutes, resets, findsLength] = fields.map((field) => Number(field ?? 0));
  return { ccsid, countsSubstitutes, resets, findsLength };
}

const place = optional(input(storage));

const iconv = routine(
  { descriptor: value(DESCRIPTOR), source: place, sourceLeft: place, target: place, targetLeft: place },
  uint4,
  ({ descriptor, source, sourceLeft, target, targetLeft }, call) => {
    const { encoding } = call.job;
    const conversion = call.job.local(conversions).open.get(descriptor.key);
    if (!conversion) return failWith(call, "EBADF", FAILED);
    const { converter } = conversion;
    const start = source?.readPointer();
    if (!start || conversion.resets) converter.state = 0;
    if (!source || !start) return 0;
    if (!sourceLeft || !target || !targetLeft) return failWith(call, "EFAULT", FAILED);
    const [from, to] = [usePointer(start, "space"), usePointer(target.readPointer(), "space")];
    const length = conversion.findsLength
      ? from.readString(LONGEST_BUFFER).length + 1
      : uint4.read(sourceLeft, encoding);
    const room = uint4.read(targetLeft, encoding);
    if (length > LONGEST_BUFFER) return failWith(call, "EINVAL", FAILED);
    const output = new Uint8Array(Math.min(room, (length + 1) * GREATEST_GROWTH));
    const { read, written, substituted, stop } = converter.convert(from.read(length), output);
    const ending = stop === "done" ? converter.finish(output.subarray(written)) : { written: 0, stop };
    const total = written + ending.written;
    to.write(output.subarray(0, total));
    source.writePointer(from.plus(read));
    target.writePointer(to.plus(total));
    uint4.write(sourceLeft, length - read, encoding);
    uint4.write(targetLeft, room - total, encoding);
    if (ending.stop !== "done") return failWith(call, ERRORS[ending.stop] ?? "EILSEQ", FAILED);
    return conversion.countsSubstitutes ? substituted : 0;
  },
  { partial: "Every conversion alternative is the default one, and the error option for mixed data has no effect." },
);

export const QTQICONV = serviceProgram(
  {
    QtqIconvOpen: routine({ to: input(int4), from: input(CODE) }, DESCRIPTOR, ({ to, from }, call) =>
      open(call, to, from),
    ),
    iconv_open: routine({ to: input(storage), from: input(storage) }, DESCRIPTOR, ({ to, from }, call) =>
      open(call, namedCode(to, call).ccsid, namedCode(from, call)),
    ),
    iconv,
    iconv_close: routine({ descriptor: value(DESCRIPTOR) }, int4, ({ descriptor }, call) =>
      call.job.local(conversions).open.delete(descriptor.key) ? 0 : failWith(call, "EBADF", -1),
    ),
  },
  { summary: "Converts text between CCSIDs." },
);
