import { afterAll, expect, it } from "vitest";
import { fixture, WIDTHS, Workshop } from "../testing/guest.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const EXACT =
  /^(fabs|ceil|floor|trunc|l?round|rint|nearbyint|sqrt|i?logb|fmod|rem\w+|copysign|nextafter|fdim|fmax|fmin|frexp|modf|ldexp|scalbn|fma|conj|cproj)f?$/;
/** Here glibc's own error is more than one unit in the last place. */
const LOOSE = /^([jy][01n]|[lt]gamma|lgamma_r|erfc|cbrt|c(?!osh?f?$)\w+)f?$/;
/** Here glibc leaves errno alone, although POSIX names an error. */
const NO_ERRNO = /^(logb|nextafter|remquo)/;

function parse(line) {
  const [name, ...fields] = line.split(" ");
  const number = (text) => Number(text.replace("inf", "Infinity"));
  return {
    name,
    args: fields.slice(0, 2).map(number),
    results: fields.slice(3, 5).map(number),
    report: fields.slice(6).join(" "),
  };
}

function isClose({ name, args }, ours, theirs) {
  if (Object.is(ours, theirs)) return true;
  // C leaves these signs open.
  const isSignOpen =
    /^(fmax|fmin)/.test(name) ||
    args.some(Number.isNaN) ||
    (name[0] === "c" && args.filter((x) => !Number.isFinite(x)).length > 0);
  if (isSignOpen && Math.abs(ours) === Math.abs(theirs)) return true;
  if (EXACT.test(name) || theirs === 0) return false;
  const isFloat = name.endsWith("f") && name !== "erf";
  const unit = Math.max(Math.abs(theirs) * 2 ** (isFloat ? -23 : -52), isFloat ? 2 ** -149 : 2 ** -1074);
  // Near its zeros, a Bessel function is only as good as its size elsewhere.
  return Math.abs(ours - theirs) <= (LOOSE.test(name) ? 8 : 2) * unit + (/^[jy]/.test(name) ? 2 ** -53 : 0);
}

it.each(WIDTHS)("libm at -m%i gives glibc's results, errno and exceptions", async (bits) => {
  const [source, flags] = [fixture("libc/math.c"), ["-fno-builtin", "-w", "-ffp-contract=off"]];
  const native = workshop.runNative(source, { flags }).stdout.trimEnd().split("\n");
  const guest = (await workshop.runC(source, bits, { flags })).stdout.trimEnd().split("\n");
  const differences = native.flatMap((line, index) => {
    const [theirs, ours] = [parse(line), parse(guest[index] ?? "")];
    const [wanted, got] = [theirs, ours].map(({ report }) =>
      NO_ERRNO.test(theirs.name) ? report.split(" ")[1] : report,
    );
    const agrees = wanted === got && theirs.results.every((result, at) => isClose(theirs, ours.results[at], result));
    return agrees ? [] : [`${line}   but   ${guest[index]?.split("= ")[1]}`];
  });
  expect(native.length).toBeGreaterThan(15_000);
  expect(differences).toEqual([]);
});
