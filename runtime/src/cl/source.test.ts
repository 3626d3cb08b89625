import { encodeText } from "@pase/ccsid";
import { describe, expect, it } from "vitest";
import { planScript, readSource, runNow, runStep, System } from "../index.ts";

const SOURCE = `/* Sets up Zoë's library,
   over two lines. */

CRTLIB LIB(APP) +
       TEXT('One +
             two -
 three') /* why */
DSPLIB APP/*ALL
`;
const COMMANDS = [
  { line: 4, text: "CRTLIB LIB(APP) TEXT('One two  three')" },
  { line: 8, text: "DSPLIB APP/*ALL" },
];

describe("CL source", () => {
  it.each([
    ["UTF-8", SOURCE, 1208],
    ["a byte-order mark", `\ufeff${SOURCE}`, 1208],
    ["CRLF and trailing blanks", SOURCE.replaceAll("\n", "  \r\n"), 1208],
    ["carriage returns", SOURCE.replaceAll("\n", "\r"), 1208],
    ["UTF-16 with a mark", `\ufeff${SOURCE}`, 1202],
    ["UTF-16 without one", SOURCE, 1200],
    ["Windows-1252", `${SOURCE}\x1a`, 1252],
    ["EBCDIC", SOURCE, 37],
    ["German EBCDIC with new-line characters", SOURCE.replaceAll("\n", "\u0085"), 273],
  ])("reads the same from %s", (_, text, ccsid) => {
    expect(readSource(encodeText(text, ccsid))).toEqual(COMMANDS);
  });

  it.each([819, 273])("asks for the CCSID when a command depends on it, as in %i", (ccsid) => {
    const bytes = encodeText("\nSNDMSG 'Ärger' *SYSOPR", ccsid);
    expect(() => readSource(bytes)).toThrow(/line 2: .*--file-ccsid/);
    expect(readSource(bytes, ccsid)[0].text).toContain("Ärger");
  });

  it("names the line of a comment or a continuation that does not end", () => {
    expect(() => readSource(encodeText("DSPLIBL\n/* x", 1208))).toThrow("line 2: the comment has no end");
    expect(() => readSource(encodeText("DSPLIB +\n", 1208))).toThrow("line 1: the command is continued");
  });

  it("lets MONMSG take a failure of the command before it, or of any", () => {
    const source =
      "PGM\nMONMSG CPF9800\nCRTLIB QGPL\nMONMSG CPF2111 EXEC(CRTLIB B)\nCHKOBJ X *PGM\nDLTLIB X\nRETURN\nCRTLIB C\nEND: ENDPGM";
    const job = new System().startJob();
    const outcomes = planScript(readSource(encodeText(source, 1208))).map((step) =>
      runNow(job.within((call) => runStep(call, step))),
    );
    expect(outcomes.map(({ messages }) => messages.map(({ id }) => id))).toEqual([["CPC2102"], [], ["CPF2110"]]);
  });
});
