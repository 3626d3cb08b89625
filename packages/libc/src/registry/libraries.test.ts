import { expect, it } from "vitest";
import { cFunction, entriesOf, header, int, isExport } from "../declare/index.ts";
import { libcHeaders } from "./headers.ts";
import { CLibraries } from "./libraries.ts";

const exported = entriesOf(libcHeaders).filter(({ declaration }) => isExport(declaration));

it("has one declaration for each name", () => {
  const libraries = new CLibraries();
  const hidden = exported.filter(({ name, declaration }) => libraries.find(name) !== declaration);
  expect(hidden.map(({ name }) => name)).toEqual([]);
});

it("exports each variable by the name that it looks itself up by", () => {
  const image = { symbolAddress: (name) => name };
  const misnamed = exported.filter(
    ({ name, declaration }) => declaration.kind === "variable" && declaration.address(image) !== name,
  );
  expect(misnamed.map(({ name }) => name)).toEqual([]);
});

it("finds nothing under the name of a helper, a type or a property of every object", () => {
  const names = ["stringLength", "FILE", "toString", "__proto__"];
  expect(names.filter((name) => new CLibraries().resolve(name, 64))).toEqual([]);
});

it("loads more declarations only for a name that it lacks", async () => {
  const extra = cFunction({}, int, () => 0);
  const libraries = new CLibraries({ more: { mayHave: () => true, load: async () => [header("extra.h", { extra })] } });
  expect(libraries.prepare(["printf"])).toBeUndefined();
  expect(libraries.find("extra")).toBeUndefined();
  await libraries.prepare(["printf", "extra"]);
  expect(libraries.find("extra")).toBe(extra);
});
