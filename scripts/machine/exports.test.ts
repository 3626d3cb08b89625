import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as pase from "../../packages/machine/src/public.ts";

// Users depend on all of these. Add to the lists with care, and take nothing away.
const VALUES = `
  Machine EscapeMessage
  program procedure serviceProgram variable messageFile
  input output inout value result optional rest errorCode OMIT
  char varchar cString vstring packed zoned indicator bytes structure array pointer procedurePointer storage
  int1 int2 int4 int8 uint1 uint2 uint4 uint8 float4 float8
  cobolProgram handlerParameters encodeBuildRecords decodeBuildRecords`;
const TYPES = `
  MachineOptions RunOptions SpawnOptions RunResult Exit GuestProcess CommandResult LoggedMessage
  Mock Body CallContext Program Procedure ServiceProgram DataType Inputs Outputs
  Hook HookHandlers HookedCall GuestMemory Address CSignature SharedLibrary`;
const METHODS = "run spawn cl call install mock hook load objects close";
const FILE_METHODS = "read readBytes write exists stat list makeDirectory symlink remove";
const OBJECT_METHODS = "exists list dataArea dataQueue userSpace messages";

const words = (text) => text.trim().split(/\s+/).sort();
const source = (file) => readFileSync(new URL(`../../packages/machine/src/${file}`, import.meta.url), "utf8");

it("exports these values", () => {
  expect(Object.keys(pase).sort()).toEqual(words(VALUES));
});

it("exports these types", () => {
  const text = source("public.ts") + source("ile/declarations.ts");
  const names = [...text.matchAll(/^export (?:type \{([^}]*)\}|(?:type|interface) (\w+))/gm)];
  expect(names.flatMap(([, list, name]) => name ?? list.match(/\w+/g)).sort()).toEqual(words(TYPES));
});

it("gives a machine these members", () => {
  const machine = new pase.Machine();
  expect(Object.getOwnPropertyNames(pase.Machine.prototype).sort()).toEqual(words(`constructor ${METHODS}`));
  expect(Object.keys(machine)).toEqual(["files"]);
  expect(Object.keys(machine.files).sort()).toEqual(words(FILE_METHODS));
  expect(Object.keys(machine.objects).sort()).toEqual(words(OBJECT_METHODS));
});

it("documents every value", () => {
  const pages = ["library", "cee"].map((page) =>
    readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), "utf8"),
  );
  const code = pages
    .join("")
    .match(/```.*?```|`[^`]+`/gs)
    .join(" ");
  expect(words(VALUES).filter((name) => !RegExp(`\\b${name}\\b`).test(code))).toEqual([]);
});
