import { describe, expect, it } from "vitest";
import {
  captureCommand,
  char,
  cString,
  float8,
  input,
  int4,
  messageLine,
  packed,
  program,
  rest,
  runNow,
  System,
} from "../index.ts";

/** A job, and a function that runs commands in it and returns what the last one printed and sent. */
function session(options = {}) {
  const job = new System({ now: () => Date.UTC(2030, 0, 2, 3, 4, 5) }).startJob(options);
  const run = (command) => runNow(job.within((call) => captureCommand(call, command)));
  const cl = (...commands) => {
    for (const command of commands.slice(0, -1)) expect(run(command).failure?.text, command).toBeUndefined();
    const { spooledFiles, messages } = run(commands.at(-1));
    return [...spooledFiles.flatMap((file) => file.lines), ...messages.map(messageLine)].join("\n");
  };
  return { job, cl, run };
}

describe("syntax", () => {
  it.each([
    "CRTDTAARA DTAARA(QGPL/NOTE) TYPE(*CHAR) LEN(9) VALUE('It''s /*')",
    "crtdtaara qgpl/note *char 9 'It''s /*'",
    "  QSYS/CrtDtaAra /* why */ *curlib/Note value( 'It''s /*' ) len(9) Type(*Char) ",
    "HERE: CRTDTAARA (NOTE) (*CHAR) *N X'C9A37DA240615C'",
  ])("reads %s", (command) => {
    expect(session().cl(command, "DSPDTAARA NOTE")).toMatch(/Value +It's \/\*$/);
  });

  it.each([
    ["NOSUCH", "CPD0030"],
    ["", "CPD0030"],
    ["CRTLIB", "CPD0071"],
    ["CRTLIB A *PROD X", "CPD0065"],
    ["CRTLIB A COLOUR(RED)", "CPD0043"],
    ["CRTLIB A LIB(B)", "CPD0045"],
    ["CRTLIB LIB(A) *TEST", "CPD0066"],
    ["CRTLIB LIB(A", "CPD0013"],
    ["CRTLIB A)", "CPD0013"],
    ["CRTLIB A TEXT('x)", "CPD0014"],
    ["CRTLIB 1A", "CPD0078"],
    ["CRTLIB ELEVENCHARS", "CPD0074"],
    ["CRTLIB A *BAD", "CPD0084"],
    ["CRTLIB (A B)", "CPD0047"],
    ["CRTDTAQ Q X", "CPD0076"],
    ["CRTDTAQ Q 0", "CPD0085"],
    ["CRTDTAQ A/B/C 1", "CPD0049"],
    ["CRTLIB &NAME", "CPD0031"],
    ["DCL &X *CHAR", "CPD0031"],
    ["CALL X X'1'", "CPD0016"],
    ["CRTLIB A /* x", "CPD0018"],
    [`CALL X ${"(".repeat(9999)}`, "CPD0023"],
  ])("refuses %s with %s, then CPF0006", (command, id) => {
    expect(
      session()
        .run(command)
        .messages.map((message) => message.id),
    ).toEqual([id, "CPF0006"]);
  });
});

describe("commands", () => {
  it.each([
    [["CRTLIB A"], "CPC2102: Library A was created."],
    [["CRTLIB A", "CRTLIB A"], "CPF2111"],
    [["DLTLIB A"], "CPF2110"],
    [["DLTLIB QSYS"], "CPF2129"],
    [["CRTLIB A", "ADDLIBLE A", "DLTLIB A"], "CPF2167"],
    [["CRTLIB A", "CRTDTAQ A/Q 9", "DLTLIB A", "CHKOBJ A/Q *DTAQ"], "CPF9810"],
    [["CRTLIB A", "CRTDTAQ A/Q 9", "CLRLIB A", "CHKOBJ A/Q *DTAQ"], "CPF9801"],
    [["CRTLIB A", "CRTMSGQ A/Q TEXT('Mail')", "DSPLIB A"], /Q +\*MSGQ +Mail/],
    [
      ["CRTLIB A", "CRTLIB B", "CRTLIB C", "ADDLIBLE A *LAST", "ADDLIBLE B (*AFTER QGPL)", "CHGCURLIB C", "DSPLIBL"],
      /QSYS +SYS.*\nC +CUR\nQGPL.*\nB +USR\nQTEMP +USR\nA +USR/,
    ],
    [["ADDLIBLE QGPL"], "CPF2103"],
    [["RMVLIBLE QGPL", "RMVLIBLE QGPL"], "CPF2104"],
    [["CHGLIBL (QTEMP QTEMP)"], "CPF2184"],
    [["CRTLIB A", "CHGCURLIB A", "CRTMSGF F", "CHKOBJ A/F *MSGF"], /^$/],
    [["CHKOBJ QSYS/QCMDEXC *PGM AUT(*ALL)"], "CPF9802"],
    [["CHKOBJ X *FILE"], "CPF9801"],
    [["CRTDTAARA A *CHAR AUT(*USE)", "CHGOBJOWN A *DTAARA QSECOFR", "CHGDTAARA A X"], "CPF1018"],
    [["CRTLIB A", "GRTOBJAUT A *LIB QUSER *EXCLUDE", "CHKOBJ A/X *PGM"], "CPF9820"],
    [["CRTDTAARA A *DEC (7 2) -12.5", "DSPDTAARA A"], /Length +7 2\nValue +-12.50/],
    [["CRTDTAARA A *DEC (4 2) 12.5", "DSPDTAARA A OUTFMT(*HEX)"], /01250F$/],
    [["CRTDTAARA A *DEC (3 2) 12.5"], "CPF1025"],
    [["CRTDTAARA A *DEC 3", "CHGDTAARA A 'x'"], "CPF1024"],
    [["CRTDTAARA A *LGL VALUE('2')"], "CPF1026"],
    [["CRTDTAARA A *CHAR 6 ABCDEF", "CHGDTAARA (A (2 3)) 'x'", "DSPDTAARA A"], /Value +Ax {2}EF/],
    [["CRTDTAARA A *CHAR 6", "CHGDTAARA (A (5 3)) 'x'"], "CPF1089"],
    [["CRTDTAARA A *CHAR", "CRTDTAARA A *CHAR"], "CPF1023"],
    [["CRTDTAARA A *CHAR", "DLTDTAARA A", "DSPDTAARA A"], "CPF1015"],
    [["CHGDTAARA (*LDA (1 2)) 'hi'", "DSPDTAARA *LDA"], /Value +hi/],
    [["DLTDTAQ Q"], "CPF2105"],
    [["CRTDTAQ Q 9 SEQ(*KEYED)"], /CPD0071.*KEYLEN.*\nCPF0001/],
    [["CRTDTAQ Q 9", "CRTDTAQ Q 9"], "CPF9870"],
    [["CRTMSGF F", "ADDMSGD APP0001 F 'Hi'", "ADDMSGD APP0001 F 'Hi'"], "CPF2412"],
    [["ADDMSGD APP0001 F 'Hi'"], "CPF2407"],
    [["CRTMSGQ Q", "SNDMSG 'Hello there' TOMSGQ(Q)", "DSPMSG Q"], /\*INFO .*Hello there/],
    [["SNDMSG HI *SYSOPR", "DSPMSG QSYSOPR"], /HI$/],
    [["SNDMSG HI TOMSGQ(Q)"], /CPF2403.*\nCPF2469/],
    [["CHGJOB CCSID(273) DATFMT(*YMD)", "DSPJOB"], /CCSID +273.*Date format +YMD/s],
    [["CHGJOB CCSID(1208)"], "CPF1854"],
    [["CRTLIB A", "DSPJOBLOG"], /\*COMP +00 CRTLIB > QCMD +CPC2102/],
    [["DSPSYSVAL QDATETIME"], "20300102030405000000"],
    [["CHGSYSVAL QCNTRYID DE", "DSPJOB OPTION(*DFNA)"], /region +DE/],
    [["DSPSYSVAL QNONE"], "CPF1028"],
    [["ADDENVVAR 'a' 'b'", "ADDENVVAR C", "CHGENVVAR 'a' 'Two'", "RMVENVVAR C", "WRKENVVAR"], /^a=Two$/],
    [["ADDENVVAR A", "ADDENVVAR A"], "CPFA980"],
    [["CHGENVVAR A B"], "CPFA981"],
    [["RCLACTGRP NONE"], "CPF1653"],
    [["CALL NONE"], /CPD0170.*\nCPF0001/],
    [["CALL QCMDEXC ('CRTLIB A' 8)"], "CPC2102"],
  ])("%j gives %s", (commands, expected) => {
    expect(session().cl(...commands)).toMatch(expected);
  });

  it("CALL passes constants as CL does", () => {
    const { job, cl } = session();
    const seen = [];
    const parameters = {
      a: input(char(50)),
      b: input(packed(15, 5)),
      c: input(float8),
      d: input(int4),
      e: input(packed(5, 2)),
      more: rest(input(cString())),
    };
    job.system.install(
      "SHOW",
      program(parameters, (inputs) => void seen.push(inputs)),
    );
    cl("CALL SHOW (word -1.5 2E3 (7 (*INT 4)) (1.25 (*DEC 5 2)) 'x y ' '')");
    expect(seen).toEqual([{ a: "WORD", b: -1.5, c: 2000, d: 7, e: 1.25, more: ["x y ", ""] }]);
  });

  it("RCLACTGRP ends a named group, and with it its static state", () => {
    const { job, cl } = session();
    const counter = () => ({ calls: 0 });
    job.system.install(
      "COUNT",
      program({}, (_, call) => void call.send("*INFO", `call ${++call.group.local(counter).calls}`), {
        activationGroup: "APP",
      }),
    );
    expect(cl("CALL COUNT", "CALL COUNT")).toBe("call 2");
    expect(cl("RCLACTGRP APP", "CALL COUNT")).toBe("call 1");
  });

  it("CHGJOB changes only what it is given, and children start the same", () => {
    const { job, cl } = session();
    const shown = cl("CHGJOB SWS(11000000) LOG(2 30 *MSG)", "CHGJOB SWS(X0XXXXX1) LOG(*SAME 10) RUNPTY(20)", "DSPJOB");
    expect(shown).toMatch(/logging +2 10 \*MSG\nSwitches +10000001\n/);
    expect(job.system.startJob({ parent: job }).settings.priority).toBe(20);
  });

  it("a data queue takes no more entries than its SIZE", () => {
    const { job, cl } = session();
    cl("CRTDTAQ Q 1 SIZE(2 1) AUTORCL(*YES)");
    const entry = { data: new Uint8Array(1), key: new Uint8Array() };
    expect([1, 2, 3].map(() => job.find("Q", "*DTAQ").content.send(entry))).toEqual([true, true, false]);
  });

  it("each job has its own QTEMP", () => {
    const { job, cl } = session();
    cl("CRTDTAARA QTEMP/A *LGL");
    expect([job.find("A", "*DTAARA")?.name, job.system.startJob({ parent: job }).find("A", "*DTAARA")]).toEqual([
      "A",
      undefined,
    ]);
  });
});
