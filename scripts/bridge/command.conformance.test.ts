import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { encodeText } from "@pase/ccsid";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { Workshop } from "../testing/guest.ts";
import { openTerminal } from "../testing/tmux.ts";
import { PROJECT } from "../toolchain/sysroot.ts";

const workshop = new Workshop();
afterAll(() => workshop.remove());

const [, COMMAND] = await buildCommand();

function pase(args, env = {}) {
  const options = { cwd: workshop.folder, encoding: "utf8", env: { PATH: process.env.PATH, ...env } };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
  return { status, stdout, stderr };
}

function save(name, content) {
  writeFileSync(join(workshop.folder, name), content);
  return name;
}

describe("pase cl", () => {
  it("runs commands in order in one job, and stops at the first that fails", () => {
    const { status, stdout, stderr } = pase([
      "cl",
      "CRTDTAARA QTEMP/A *CHAR 5 'Grüße'",
      "DSPDTAARA A",
      "DLTLIB NONE",
      "CRTLIB LATE",
    ]);
    expect([status, stderr]).toEqual([1, "CPF2110: There is no library NONE.\n"]);
    expect(stdout).toContain("Grüße");
    expect(stdout).not.toContain("LATE");
  });

  const source = "/* set-up */\npgm\n  CrtLib +\n    App  \n\n  dltlib none\n  monmsg cpf2110\n  crtlib app\nendpgm\n";
  it.each([
    ["UTF-8", Buffer.from(source)],
    ["UTF-16 with CRLF and a byte-order mark", Buffer.from(`\ufeff${source.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["EBCDIC", encodeText(source, 273)],
  ])("reads source in %s, and names the line that fails", (_, bytes) => {
    expect(pase(["cl", "--file", save("set up.clp", bytes)])).toEqual({
      status: 1,
      stdout: "CPC2102: Library APP was created.\n",
      stderr: "CPF2111: Library APP exists already.\npase: set up.clp, line 8: crtlib app\n",
    });
  });

  it.each([
    [["--file", "none.clp"], "pase: none.clp: no such file or directory\n"],
    [["--ile", "none.mjs", "DSPLIBL"], "pase: --ile none.mjs: there is no such file\n"],
    [["--job-ccsid", "819", "DSPLIBL"], expect.stringContaining("819 cannot be the CCSID of a job")],
    [["DSPLIBL", "MONMSG"], expect.stringContaining("write this as MONMSG")],
  ])("refuses %j", (args, stderr) => {
    expect(pase(["cl", ...args])).toEqual({ status: 125, stdout: "", stderr });
  });
});

describe("pase run", () => {
  const source = `#include <as400_protos.h>
    #include <stdio.h>
    int main(void) {
      ILEpointer program;
      unsigned char price[3] = {0x01, 0x00, 0x0f};
      if (_RSLOBJ2(&program, RSLOBJ_TS_PGM, "DOUBLE", NULL) == 0) _PGMCALL(&program, (void *[]){price, NULL}, 0);
      printf("%d %d %02x\\n", Qp2paseCCSID(), Qp2jobCCSID(), price[0]);
    }`;
  const declaration = `program({ price: inout(packed(5, 2)) }, ({ price }, call) => (call.send("*INFO", "doubled"), { price: 2 * price }))`;
  let program = "";
  beforeAll(() => {
    program = workshop.build(source, 64);
  });

  it("takes its CCSIDs from the options, or from the host's locale", () => {
    expect(pase(["run", "--ccsid", "923", "--job-ccsid", "273", program]).stdout).toBe("923 273 01\n");
    expect(["de_DE.ISO-8859-1", "C"].map((LANG) => pase(["run", program], { LANG }).stdout)).toEqual([
      "819 37 01\n",
      "1208 37 01\n",
    ]);
  });

  it("loads a module that takes the declarations, runs --cl in the same job, and shows the log", () => {
    const module = save(
      "given.mjs",
      `export default ({ program, inout, packed }) => ({ "APP/DOUBLE": ${declaration} });`,
    );
    const { stdout, stderr } = pase(["run", "--ile", module, "--cl", "ADDLIBLE APP", "--joblog", program]);
    expect(stdout).toBe("1208 37 02\n");
    expect(stderr).toMatch(/^Job log of .*CPC2196.*\*INFO .*DOUBLE > QP2USER +doubled\n$/s);
  });

  it("loads a module that imports them", () => {
    const installed = join(workshop.folder, "node_modules/pase-emulator");
    mkdirSync(installed, { recursive: true });
    symlinkSync(join(PROJECT, "package.json"), join(installed, "package.json"));
    symlinkSync(dirname(COMMAND), join(installed, "dist"));
    const module = save(
      "imported.mjs",
      `import { program, inout, packed } from "pase-emulator"; export const DOUBLE = ${declaration};`,
    );
    expect(pase(["run", "--ile", module, program]).stdout).toBe("1208 37 02\n");
  });

  it("does not run the program when --cl fails", () => {
    expect(pase(["run", "--cl", "ADDLIBLE NONE", program])).toMatchObject({ status: 1, stdout: "" });
  });
});

it("pase term edits lines, keeps a history, and takes Ctrl-C and Ctrl-D", async () => {
  const term = `"${process.execPath}" "${COMMAND}" term --env 'PS1=ready> '; echo "ended $?"`;
  const { shows, press } = openTerminal(term, workshop.folder);
  const type = (pattern, ...keys) => {
    press(...keys);
    return shows(pattern);
  };
  await shows(/ready>$/);
  await type(/CPC2102: Library AB was created.\nready>$/, "system crtlib b", "Left", "a", "Enter");
  await type(/CPF2111.*\nready>$/, "Up", "Enter");
  await type(/ready> abandoned$/, "abandoned");
  await type(/abandoned.*\nready>$/, "C-c");
  await type(/\nDLYJOB 600$/, "system -v DLYJOB 600", "Enter");
  await type(/DLYJOB 600\n.*\n?ready>$/, "C-c");
  await type(/\n130 90\nready>$/, "echo $? $COLUMNS; (exit 4)", "Enter");
  await type(/ended 4$/, "C-d");
});
