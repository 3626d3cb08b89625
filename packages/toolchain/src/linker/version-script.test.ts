import { expect, test } from "vitest";
import { parseVersionScript } from "./version-script.ts";

const NAMES = ["open", "open2", "_inner", "_kept", "other"];

// The expected exports are those of GNU ld 2.40.
test.each([
  ["{ global: open; local: *; };", ["open"]],
  ["V1 { local: _*; }; V2 { global: _kept; } V1;", ["open", "open2", "_kept", "other"]],
  ["V1 { global: /* other; */ op?n*; # _kept;\n local: *; };", ["open", "open2"]],
  ['{ global: extern "C" { "other"; _[h-j]*r }; open[!0-1]; local: *; };', ["open2", "_inner", "other"]],
  ["{ global: *; local: o*; };", ["_inner", "_kept"]],
])("%j exports %j", (script, exported) => {
  const hides = parseVersionScript(script, "map");
  expect(NAMES.filter((name) => !hides(name))).toEqual(exported);
});

test.each(["open\n", "{ open;", "} {"])("%j is refused", (script) => {
  expect(() => parseVersionScript(script, "map")).toThrow("map is not a version script");
});
