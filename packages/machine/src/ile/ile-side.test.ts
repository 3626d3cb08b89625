import { bridgeHeaders } from "@pase/bridge";
import { decodeText } from "@pase/ccsid";
import { entriesOf, isExport } from "@pase/libc";
import { describe, expect, it } from "vitest";
import { createNodeHost, runBody, System } from "../index.ts";
import { cString, input, Machine, output, packed, program } from "../public.ts";
import { mayBeInBridge } from "./door.ts";

const sh = (machine, script) => machine.run("sh", ["-c", script]);
const shell = (script) => `CALL QP2SHELL ('/QOpenSys/usr/bin/sh' '-c' '${script}')`;

it("loads the bridge for every name that it declares", () => {
  const names = entriesOf(bridgeHeaders).filter(({ declaration }) => isExport(declaration));
  expect(names.length).toBeGreaterThan(40);
  expect(names.filter(({ name }) => !mayBeInBridge(name))).toEqual([]);
});

describe("Machine", () => {
  it("runs commands in one job, whose library list and variables later runs start with", async () => {
    const machine = new Machine();
    expect((await machine.cl("CRTLIB APP")).messages).toMatchObject([{ id: "CPC2102", type: "*COMP" }]);
    await machine.cl("ADDLIBLE APP");
    await machine.cl("ADDENVVAR MODE 'test'");
    expect((await machine.cl("DSPLIBL")).stdout).toContain("APP");
    expect((await sh(machine, "echo $MODE; system dsplibl")).stdout).toMatch(/^test\n.*APP/s);
    await expect(new Machine().cl("CHKOBJ APP *LIB")).rejects.toMatchObject({ id: "CPF9801" });
  });

  it("rejects a failed command with its diagnostics", async () => {
    await expect(new Machine().cl("CRTLIB")).rejects.toThrow(/CPF0006.*CPD0071/s);
  });

  it("calls a program with ordinary values, and rejects with what a program throws", async () => {
    const machine = new Machine();
    const parameters = { net: input(packed(7, 2)), gross: output(packed(7, 2)) };
    machine.install(
      "APP/TAX",
      program(parameters, ({ net }) => ({ gross: net * 1.19 })),
    );
    machine.install(
      "APP/BROKEN",
      program({}, () => JSON.parse("{")),
    );
    expect(await machine.call("APP/TAX", { net: 100 })).toEqual({ gross: 119 });
    await expect(machine.call("APP/BROKEN")).rejects.toMatchObject({
      message: /APP\/BROKEN failed/,
      cause: expect.any(SyntaxError),
    });
  });

  it("refuses CCSIDs of the wrong family", () => {
    expect(() => new Machine({ ccsid: 37 })).toThrow("37 cannot be the PASE CCSID");
    expect(() => new Machine({ jobCcsid: 1208 })).toThrow("1208 cannot be the CCSID of a job");
  });

  it("a program that exits ends only its own command", async () => {
    const machine = new Machine();
    machine.install(
      "QUIT",
      program({}, (_, call) => call.invoke("QC2UTIL1(exit)", { status: 3 })),
    );
    expect(await sh(machine, "system call quit; echo $?")).toMatchObject({ stdout: "0\n", stderr: "" });
  });
});

describe("system", () => {
  it.each([
    ["system crtlib a", "CPC2102: Library A was created.\n", "", 0],
    ["system -n 'crtlib a'", "Library A was created.\n", "", 0],
    ["system -qv crtlib a", "crtlib a\n", "", 0],
    ["system -s dsplibl", "", "", 0],
    ["system dltlib a", "", "CPF2110: There is no library A.\n", 255],
    ["MODE=x system -e wrkenvvar | grep MODE; MODE=x system wrkenvvar", "MODE=x\n", "", 0],
    ["system -z x 2>&1 | head -n 1", "system: there is no option -z\n", "", 0],
  ])("%s", async (script, stdout, stderr, exitCode) => {
    expect(await sh(new Machine(), script)).toMatchObject({ stdout, stderr, exitCode });
  });

  it("converts what the command writes, unless told not to", async () => {
    const machine = new Machine();
    machine.install(
      "SAY",
      program({ line: input(cString()) }, function* ({ line }, call) {
        yield* call.invoke("QC2UTIL1(puts)", { line });
      }),
    );
    const { stdoutBytes } = await sh(machine, "system call say A; system -b call say A; system -bO call say A");
    expect([...stdoutBytes]).toEqual([0x41, 0x0a, 0xc1, 0x25, 0x41, 0x0a]);
  });
});

describe("QP2SHELL", () => {
  it("gives the program the job's variables, with PASE_ ones in place of the plain ones", async () => {
    const machine = new Machine();
    for (const setting of ["A 'ile'", "PASE_A 'pase'", "B 'both'", "PASE_PASE_C 'no'"])
      await machine.cl(`ADDENVVAR ${setting}`);
    const { stdout } = await machine.cl(
      shell("echo $A $B .$PASE_C. $LOGIN $HOME $LANG $TZ $QIBM_PASE_CCSID $(echo $PATH | cut -d: -f1)"),
    );
    expect(stdout).toBe("pase both .. QUSER /home/QUSER EN_US UTC0 1208 /QOpenSys/usr/bin\n");
  });

  it("takes the locale from the job, or POSIX and 819 for a language that it does not know", async () => {
    for (const [language, expected] of [
      ["DEU", "DE_DE 1208\n"],
      ["XXX", "POSIX 819\n"],
    ]) {
      const machine = new Machine();
      await machine.cl(`CHGJOB LANGID(${language}) CNTRYID(DE)`);
      expect((await machine.cl(shell("echo $LANG $QIBM_PASE_CCSID"))).stdout).toBe(expected);
    }
  });

  it("runs a name that begins with a hyphen as a login shell", async () => {
    const { stdout } = await new Machine().cl("CALL QP2SHELL2 ('/QOpenSys/usr/bin/-sh' '-c' 'echo $SHELL')");
    expect(stdout).toBe("/QOpenSys/usr/bin/sh\n");
  });

  it.each([
    ["CALL QP2SHELL", /CPFB9C5/],
    ["CALL QP2SHELL '/none'", /CPFB9C0.*\/none/s],
    [shell("kill -TERM $$"), /CPFB9C6.* 15,/],
    ["CALL QP2TERM '/none'", /CPFB9CA/],
  ])("%s fails", async (command, message) => {
    await expect(new Machine().cl(command)).rejects.toThrow(message);
  });

  it("sets the limit on descriptors, and says what it came to", async () => {
    const machine = new Machine();
    expect((await machine.cl(shell("echo $QIBM_IFS_OPEN_MAX"))).stdout).toBe("65534\n");
    await machine.cl("CHGENVVAR QIBM_IFS_OPEN_MAX '300'");
    expect((await machine.cl(shell("ulimit -n"))).stdout).toBe("300\n");
  });

  it("needs the standard descriptors", async () => {
    const { stdout } = await sh(new Machine(), `system "CALL QP2SHELL '/bin/sh'" 2>&1 <&-`);
    expect(stdout).toMatch(/^CPFB9C8/);
  });

  it("ends a program that returns without exiting, where QP2SHELL2 leaves it running", async () => {
    const machine = new Machine();
    const sizes = [];
    machine.install(
      "START",
      program({}, function* (_, call) {
        for (const name of ["QP2SHELL", "QP2SHELL2"]) {
          yield* call.invoke(name, { words: ["/usr/lib/start32"] });
          sizes.push((yield* call.invoke("QP2USER(Qp2ptrsize)")).result);
        }
      }),
    );
    await machine.call("START");
    expect(sizes).toEqual([0, 4]);
  });

  it.each([
    [{}, "c3a90a"],
    [{ QIBM_USE_DESCRIPTOR_STDIO: "Y" }, "5125"],
    [{ QIBM_USE_DESCRIPTOR_STDIO: "I", QIBM_PASE_DESCRIPTOR_STDIO: "B" }, "e90a"],
    [{ QIBM_PASE_DESCRIPTOR_STDIO: "B" }, "c3a90a"],
  ])("converts the standard streams as %o says", async (variables, bytes) => {
    const env = { ...variables, PASE_LANG: "en_US", QIBM_PASE_CCSID: "819" };
    const machine = new Machine({ env });
    const { stdoutBytes } = await machine.run("system", ["-e", shell("read line; echo é")], { stdin: "x\n" });
    expect(Buffer.from(stdoutBytes).toString("hex")).toBe(bytes);
  });

  it("QP2TERM runs in a job of its own", async () => {
    const machine = new Machine();
    const { stdout } = await machine.cl(
      "CALL QP2TERM ('/bin/sh' '-c' 'echo $COLUMNS $ROWS $QIBM_USE_DESCRIPTOR_STDIO')",
    );
    expect([stdout, (await machine.cl("WRKENVVAR")).stdout]).toEqual(["80 24 I\n", ""]);
  });
});

describe("Qp2RunPase", () => {
  const run = async (script, more = {}) => {
    const values = { path: "/bin/sh", ccsid: 819, argv: ["sh", "-c", script], environment: ["CODE=7"], ...more };
    return (await new Machine().call("QP2USER(Qp2RunPase)", values)).result;
  };

  it("gives the status as ILE's waitpid does", async () => {
    expect([await run("exit $CODE"), await run("kill -USR1 $$"), await run("", { argv: undefined })]).toEqual([
      7, 0x1_001e, -1,
    ]);
  });

  it("refuses a symbol name and an EBCDIC CCSID", async () => {
    await expect(run("", { symbolName: new Uint8Array(1) })).rejects.toMatchObject({ id: "CPFB9CB" });
    await expect(run("", { ccsid: 37 })).rejects.toMatchObject({ id: "CPFB9C3" });
  });

  it("looks under /QOpenSys unless PASE_EXEC_QOPENSYS forbids it", async () => {
    const machine = new Machine();
    await sh(
      machine,
      "mkdir /QOpenSys/opt; printf '#!/bin/sh\\nexit 5' > /QOpenSys/opt/five; chmod +x /QOpenSys/opt/five",
    );
    const five = (environment) =>
      machine.call("QP2USER(Qp2RunPase)", { path: "/opt/five", ccsid: 819, argv: ["five"], environment });
    expect(await five([])).toEqual({ result: 5 });
    await expect(five(["PASE_EXEC_QOPENSYS=N"])).rejects.toMatchObject({ id: "CPFB9C0" });
  });
});

it("an observer sees calls, crossings, conversions and messages", async () => {
  const system = new System(createNodeHost(), {});
  const seen = [];
  system.bridge.observe((event) => {
    const { kind, crossing, call, message, output, to } = event;
    seen.push(`${kind} ${crossing?.target ?? call?.name ?? message?.id ?? decodeText(output, to)}`);
  });
  const values = { path: "/bin/sh", ccsid: 819, argv: ["sh", "-c", "system dltlib x"] };
  await runBody(system, system.ile.sessionBody((entry) => entry.invoke("QP2USER(Qp2RunPase)", values)).body, {});
  expect(seen).toEqual([
    ...[
      "call Qp2RunPase",
      "crossing /bin/sh",
      "conversion /bin/sh",
      "conversion sh",
      "conversion -c",
      "conversion system dltlib x",
    ],
    ...["call DLTLIB", "message CPF2110", "return DLTLIB", "crossed /bin/sh", "return Qp2RunPase"],
  ]);
});
