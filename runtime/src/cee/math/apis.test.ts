import { describe, expect, test } from "vitest";
import { CEE_MESSAGES } from "../messages.ts";
import { COMMON_CONDITIONS, cee, listedConditions, newJob } from "../testing.ts";
import { mathFunctions } from "./functions.ts";
import * as numbers from "./numbers.ts";

const job = newJob();
const z = (real, imaginary) => ({ real, imaginary });
const math = (name, x, y) => job.callSync(`QLEMF(${name})`, y === undefined ? { x } : { x, y });
const { PI, E, fround } = Math;

test("each function exists in the types that the manual's table gives it", () => {
  const TYPES = {
    IJSDTE: "ABS XPI XPJ",
    SDTE: "ATN COS EXP ATH CSH SNH TNH LOG SIN SQT TAN",
    IJSD: "MOD DIM SGN",
    SD: "ACS ASN AT2 CTN ERF ERC GMA LGM LG1 LG2 NJN NIN NWN INT",
    TE: "CJG DVD MLT IMG",
  };
  const tabled = Object.entries(TYPES).flatMap(([types, codes]) =>
    codes.split(" ").flatMap((code) => [...types].map((type) => `CEES${type}${code}`)),
  );
  const others = ["CEE4SIFAC", "CEE4SJFAC", "CEESSXPS", "CEESDXPD", "CEESTXPT", "CEESEXPE"];
  expect(
    mathFunctions()
      .map(({ name }) => name)
      .sort(),
  ).toEqual([...tabled, ...others].sort());
});

test.each([
  ["CEESIABS", [-7], 7],
  ["CEESJABS", [-(2n ** 62n)], 2n ** 62n],
  ["CEESTABS", [z(3, -4)], 5],
  ["CEESIMOD", [-7, 3], -1],
  ["CEESDMOD", [7.5, -2], 1.5],
  ["CEESIDIM", [3, 5], 0],
  ["CEESDSGN", [-2, -0], 2],
  ["CEESDNIN", [-2.5], -3],
  ["CEESDNIN", [0.49999999999999994], 0],
  ["CEESDNJN", [2 ** 40 + 0.5], 2n ** 40n + 1n],
  ["CEESSNWN", [2.5], 3],
  ["CEESDINT", [-2.9], -2],
  ["CEE4SIFAC", [12], 479001600],
  ["CEE4SJFAC", [20n], 2432902008176640000n],
  ["CEESIXPI", [-2, 31], -(2 ** 31)],
  ["CEESIXPI", [2, -1], 0],
  ["CEESJXPJ", [-1n, -(2n ** 63n) + 1n], -1n],
  ["CEESDXPJ", [-1, 2n ** 62n + 1n], -1],
  ["CEESDXPI", [10, 308], 1e308],
  ["CEESDXPI", [0, 0], 1],
  ["CEESDXPD", [-8, 3], -512],
  ["CEESEXPI", [z(1, 1), 4], z(-4, 0)],
  ["CEESEXPE", [z(0, 0), z(1, 5)], z(0, 0)],
  ["CEESEMLT", [z(1, 2), z(3, 4)], z(-5, 10)],
  ["CEESEDVD", [z(1e300, 1e300), z(0, 1e300)], z(1, -1)],
  ["CEESTCJG", [z(1, 2)], z(1, -2)],
  ["CEESEIMG", [z(1, 2)], 2],
  ["CEESESQT", [z(-4, 0)], z(0, 2)],
  ["CEESELOG", [z(-1, 0)], z(0, PI)],
  ["CEESDAT2", [0, -1], PI],
  ["CEESSEXP", [1], fround(E)],
  ["CEESDLG1", [1000], 3],
  ["CEESDGMA", [6], 120],
  ["CEESDATN", [Infinity], PI / 2],
  ["CEESDERC", [Infinity], 0],
  ["CEESDSIN", [NaN], NaN],
  ["CEESDXPD", [NaN, 2], NaN],
])("%s of %o", (name, operands, result) => {
  expect(math(name, ...operands)).toEqual({ result, fc: expect.objectContaining({ id: "CEE0000" }) });
});

test.each([
  ["CEESSEXP", 88.7228],
  ["CEESSEXP", -87.3365],
  ["CEESDEXP", 709.7827],
  ["CEESDEXP", -708.3964],
  ["CEESSCSH", 89.4159],
  ["CEESDSNH", -709.7827],
  ["CEESSGMA", 35.04],
  ["CEESDGMA", 171.6243],
  ["CEESSLGM", 4.085e36],
  ["CEESDLGM", 2 ** 1014],
  ["CEESDCOS", PI * 2 ** 50],
  ["CEESDASN", -1],
])("%s takes its limit, %d, and nothing beyond", (name, limit) => {
  expect(math(name, limit).fc.id).toBe("CEE0000");
  expect(math(name, limit * 1.000001).fc.id).toMatch(/^CEE2/);
});

const signalling = (hex) => job.system.allocate(Buffer.from(hex, "hex"));
const FAILURES = [
  ["CEE2002", "CEESDTAN", PI / 2],
  ["CEE2002", "CEESSCTN", PI],
  ["CEE2002", "CEESDCTN", 0],
  ["CEE2003", "CEESIXPI", 0, -1],
  ["CEE2004", "CEESSXPI", 0, -1],
  ["CEE2005", "CEESDGMA", 0],
  ["CEE2006", "CEESDXPD", 0, -0.5],
  ["CEE2008", "CEESEXPE", z(0, 0), z(0, 1)],
  ["CEE2009", "CEESTEXP", z(89, 0)],
  ["CEE2010", "CEESSSQT", -1],
  ["CEE2011", "CEESDEXP", 710],
  ["CEE2012", "CEESDLG2", 0],
  ["CEE2013", "CEESTCOS", z(0, 89)],
  ["CEE2013", "CEESETAN", z(0, 354.1982)],
  ["CEE2014", "CEESDAT2", 0, 0],
  ["CEE2014", "CEESSAT2", Infinity, -Infinity],
  ["CEE2015", "CEESEEXP", z(-709, 0)],
  ["CEE2016", "CEESDACS", 1.5],
  ["CEE2017", "CEESDSIN", 4e15],
  ["CEE2017", "CEESDATH", 1],
  ["CEE2018", "CEESELOG", z(0, 0)],
  ["CEE2019", "CEESTTNH", z(44, 0)],
  ["CEE2020", "CEESSXPS", -8, 0.5],
  ["CEE2022", "CEESEATN", z(0, -1)],
  ["CEE2023", "CEE4SIFAC", 13],
  ["CEE2023", "CEE4SJFAC", 2n ** 60n],
  ["CEE2023", "CEESIABS", -(2 ** 31)],
  ["CEE2023", "CEESJXPJ", 2n, 2n ** 60n],
  ["CEE2023", "CEESDNIN", 2 ** 31],
  ["CEE2024", "CEESSXPI", 10, 39],
  ["CEE2024", "CEESEXPJ", z(1, 1), 2n ** 62n],
  ["CEE2024", "CEESEMLT", z(1e200, 0), z(1e200, 0)],
  ["CEE2025", "CEESDXPD", 10, -320],
  ["CEE2026", "CEESJMOD", 1n, 0n],
  ["CEE2027", "CEESTDVD", z(1, 1), z(0, 0)],
  ["CEE2101", "CEESSABS", signalling("7f800010")],
  ["CEE2101", "CEESECJG", signalling("00000000000000007ff0000000000001")],
  ["CEE2102", "CEESSEXP", -88],
  ["CEE2103", "CEESDMOD", Infinity, 1],
  ["CEE2117", "CEESTATH", z(1, 0)],
  ["CEE2118", "CEESESQT", z(1e308, 0)],
];

test.each(FAILURES)("%s comes of %s", (id, name, ...operands) => {
  expect(math(name, ...operands).fc.id).toBe(id);
});

test("those are all the math messages", () => {
  const ids = Object.keys(CEE_MESSAGES).filter((id) => /^CEE2[01]/.test(id));
  expect([...new Set(FAILURES.map(([id]) => id))]).toEqual(ids);
});

test("no operands, however special, end in anything but a result or a condition", () => {
  const reals = [0, -0, 5e-324, -1, 0.5, 1e308, -Infinity, NaN];
  const complexes = [z(0, -0), z(5e-324, 1), z(-1, 0), z(1e308, -1e308), z(Infinity, 1), z(1, NaN), z(1, Infinity)];
  const integers = [0n, -1n, 2n ** 31n - 1n, -(2n ** 31n)];
  const valuesOf = { I: integers, J: [...integers, -(2n ** 63n)], S: reals, D: reals, T: complexes, E: complexes };
  for (const { name, inputs, evaluate } of mathFunctions()) {
    const [xs, ys = [undefined]] = inputs.map((type) => valuesOf[type]);
    for (const operands of xs.flatMap((x) => ys.map((y) => [x, y].slice(0, inputs.length)))) {
      try {
        evaluate(operands);
      } catch (error) {
        expect(error.id, name).toMatch(/^CEE2[01]/);
      }
    }
  }
});

describe("numbers", () => {
  test("CEERAN0 multiplies its seed, and takes one from the clock for zero", () => {
    expect(cee(job, "CEERAN0", { seed: 1 })).toMatchObject({ seed: 950706376, random: 950706376 / 2147483647 });
    expect(cee(job, "CEERAN0", { seed: 2147483646 }).seed).toBe(2147483647 - 950706376);
    const seeds = [1, 2].map((time) => cee(newJob({ now: () => time }), "CEERAN0", { seed: 0 }).seed);
    expect(new Set([0, ...seeds]).size).toBe(3);
  });

  test.each([
    [-1n, 0, "18446744073709551615"],
    [-(2n ** 63n), 1, "-9223372036854775808"],
    [42n, 1, "+42"],
    [42n, 0, "42"],
  ])("CEE4JNTS writes %d, signed %i, as %s", (integer, signed, text) => {
    const before = "x".repeat(20);
    expect(cee(job, "CEE4JNTS", { integer, signed, text: before })).toMatchObject({ text, length: text.length });
  });

  test.each([
    [" +241-", -241n],
    [" +1 001.23-", -1001n],
    [" 537,072.34+ ", 537072n],
    ["18446744073709551615", -1n],
    ["-9223372036854775808", -(2n ** 63n)],
    [".5", 0n],
  ])("CEE4JSTN reads %j", (text, integer) => {
    expect(cee(job, "CEE4JSTN", { text })).toMatchObject({ integer, fc: { id: "CEE0000" } });
  });

  test("CEE4JSTN takes its decimal separator from the job", () => {
    const german = newJob();
    german.attributes.set("DECFMT", "J");
    expect(cee(german, "CEE4JSTN", { text: "1.234,56" }).integer).toBe(1234n);
  });

  const OTHER_FAILURES = {
    CEE2523: [{ seed: 0 }, { seed: 950706376, fc: { severity: 1 } }, { now: () => NaN }],
    CEE2524: [{ seed: 2147483647 }, { random: -1 }],
    CEE3470: [
      { integer: 12345n, signed: 0, length: 3 },
      { text: "123", length: 3, fc: { severity: 3 } },
    ],
    CEE2537: [{ text: "12a" }],
    CEE2539: [{ text: "18446744073709551616" }],
  };

  test.each(listedConditions(numbers, COMMON_CONDITIONS))("%s gives %s", (name, id) => {
    const [values, stored = {}, system] = OTHER_FAILURES[id];
    expect(cee(newJob(system), name, values)).toMatchObject({ ...stored, fc: { ...stored.fc, id } });
  });
});
