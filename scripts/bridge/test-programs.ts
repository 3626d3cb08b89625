/** The ILE side of fixtures/bridge. */
import { decodeText, encodeText } from "@pase/ccsid";
import * as ile from "@pase/runtime";

const { input, output, procedure, program, result, value, int4, cString } = ile;

const returning = <Source>(type: ile.DataType<unknown, Source>, answer: Source) =>
  procedure({ result: result(type) } as ile.ParameterList, () => ({ result: answer }) as never);

const SCALARS = {
  ...{ a: value(ile.int1), b: value(ile.uint2), c: value(ile.uint1), d: value(int4), e: value(ile.int2) },
  ...{ f: value(ile.int8), g: value(ile.uint4), h: value(ile.float8), i: value(ile.float4), j: value(ile.uint8) },
  ...{ three: value(ile.char(3)), nine: value(ile.char(9)) },
};

const KINDS = ile.serviceProgram({
  show: procedure({ ...SCALARS, shown: output(cString(200)) }, (inputs) => ({
    shown: Object.values(inputs).join(" "),
  })),
  int1: returning(ile.int1, -8),
  uint1: returning(ile.uint1, 200),
  int2: returning(ile.int2, -1600),
  uint2: returning(ile.uint2, 60_000),
  int4: returning(int4, -320_000),
  uint4: returning(ile.uint4, 3e9),
  int8: returning(ile.int8, -64e8),
  uint8: returning(ile.uint8, 10n ** 19n),
  float8: returning(ile.float8, 0.1),
  packed15: returning(ile.packed(15, 0), -12),
  packed31: returning(ile.packed(31, 0), 34),
  quadword: procedure(
    { skipped: value(int4), given: value(ile.bytes(16)), result: result(ile.bytes(16)) },
    ({ given }) => ({ result: given }),
  ),
  record: returning(ile.structure({ state: ile.char(3), amount: ile.packed(5, 2) }), { state: "OK", amount: -123.45 }),
  lengthByReference: procedure({ result: result(int4), text: ile.optional(input(cString())) }, ({ text }) => ({
    result: text?.length ?? -1,
  })),
  lengthByPointer: procedure({ text: value(ile.pointer), result: result(int4) }, ({ text }) => ({
    result: text?.readString().length ?? -1,
  })),
  fail: procedure({ id: input(cString()) }, ({ id }) => {
    throw new ile.EscapeMessage(id, { text: "As asked." });
  }),
  readLater: procedure({ flag: input(ile.storage), result: result(int4) }, function* ({ flag }, call) {
    yield* ile.runCommand(call, "DLYJOB 1");
    return { result: int4.read(flag, call.job.encoding) };
  }),
  greeting: ile.variable(cString(10), "hello"),
});

const crash = procedure({}, () => void ile.usePointer(null, "space"));

export const TEST_PROGRAMS: Record<string, ile.Declaration> = {
  "TEST/KINDS": KINDS,
  "TEST/APART": ile.serviceProgram({ crash }, { activationGroup: "APART" }),
  "TEST/INCREMENT": program({ counter: ile.inout(int4) }, ({ counter }) => ({ counter: counter + 1 })),
  "TEST/SAY": program({ words: ile.rest(input(cString())) }, ({ words }, call) => {
    call.send("*INFO", `${words.length}: ${words.join(" ").trim()}`);
  }),
  "TEST/PRINT": program({ line: input(cString()) }, ({ line }, { job }) =>
    job.streams.write(1, encodeText(`${line}\n`, job.defaultCcsid)),
  ),
  "TEST/RELAY": program({}, function* (_, { job }) {
    const text = decodeText(yield* job.streams.read(100), job.defaultCcsid);
    yield* job.streams.write(2, encodeText(text.toUpperCase(), job.defaultCcsid));
  }),
  /** Makes a library that the job's user may not use. */
  "TEST/HIDE": program({}, (_, { job: { system } }) => {
    system.createLibrary("SECRET", { publicAuthority: "*EXCLUDE" });
    system.install("SECRET/HIDDEN", KINDS);
  }),
};
