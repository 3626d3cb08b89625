import { encodeText } from "@pase/ccsid";
import { describe, expect, test } from "vitest";
import { bytes, int4, output } from "../../index.ts";
import { COMMON_CONDITIONS, cee, listedConditions, newJob } from "../testing.ts";
import * as apis from "./apis.ts";

const job = newJob();
const days = (text, picture, on = job) => cee(on, "CEEDAYS", { text, picture }).lilian;
const date = (lilian, picture, on = job) => cee(on, "CEEDATE", { lilian, picture }).text;
const secs = (text, picture, on = job) => cee(on, "CEESECS", { text, picture }).seconds;
const datm = (seconds, picture, on = job) => cee(on, "CEEDATM", { seconds, picture }).text;
const jobIn = (country) => {
  const foreign = newJob();
  foreign.attributes.set("CNTRYID", country);
  return foreign;
};
const MAY_16 = { year: 1988, month: 5, day: 16, hours: 19, minutes: 0, seconds: 1, milliseconds: 0 };

describe("the manual's samples", () => {
  test.each([
    [
      148138,
      "YY YYMM YY-MM YYMMDD YYYYMMDD YYYY-MM-DD YYYY-ZM-ZD",
      "88 8805 88-05 880516 19880516 1988-05-16 1988-5-16",
    ],
    [148139, "MM MMDD MM/DD MMDDYY MM/DD/YYYY ZM/DD/YYYY", "05 0517 05/17 051788 05/17/1988 5/17/1988"],
    [148140, "DD DDMM DDMMYY DD.MM.YY DD.MM.YYYY DD Mmm YYYY", "18 1805 180588 18.05.88 18.05.1988 18 May 1988"],
    [148141, "DDD YYDDD YY.DDD YYYY.DDD", "140 88140 88.140 1988.140"],
    [148142, "YY/MM/DD HH:MI:SS.99", "88/05/20 00:00:00.00"],
    [148142, "YYYY/ZM/ZD ZH:MI AP", "1988/5/20 0:00 AM"],
    [148143, "WWW., MMM DD, YYYY", "SAT., MAY 21, 1988"],
    [148143, "Www., Mmm DD, YYYY", "Sat., May 21, 1988"],
    [148143, "Wwwwwwwwww, Mmmmmmmmmm DD, YYYY", "Saturday  , May        21, 1988"],
    [148143, "Wwwwwwwwwz, Mmmmmmmmmz DD, YYYY", "Saturday, May 21, 1988"],
    [148128, "MM/DD/Y W", "05/06/8 F"],
  ])("CEEDATE writes day %i by %s", (lilian, picture, text) => {
    expect(date(lilian, picture)).toBe(text);
  });

  test.each([
    [12799191601, "YYMMDD HH:MI:SS YY-MM-DD YYMMDDHHMISS", "880516 19:00:01 88-05-16 880516190001"],
    [12799191601, "YY-MM-DD HH:MI:SS", "88-05-16 19:00:01"],
    [12799191601, "YYYY-MM-DD HH:MI:SS AP", "1988-05-16 07:00:01 PM"],
    [12799191661.986, "DD Mmm YY", "16 May 88"],
    [12799191661.986, "DD MMM YY HH:MM", "16 MAY 88 19:01"],
    [12799191661.986, "WWW, MMM DD, YYYY ZH:MI AP", "MON, MAY 16, 1988 7:01 PM"],
    [12799191661.986, "Wwwwwwwwwz, ZM/ZD/YY HH:MI:SS.99", "Monday, 5/16/88 19:01:01.98"],
    [12799191662.009, "YYYY|YY|Y|MM|ZM|RRRR|MMM|Mmm|Mmmmmmmmm|Mmmmmmmmz", "1988|88|8|05|5|V   |MAY|May|May      |May"],
    [12799191662.009, "DD|ZD|DDD|HH|ZH|MI|SS|99|999", "16|16|137|19|19|01|02|00|009"],
    [12799191662.009, "AP|ap|A.P.|a.p.|WWW|Www|Wwwwwwwww|Wwwwwwwwz", "PM|pm|P.M.|p.m.|MON|Mon|Monday   |Monday"],
    [86400, "YYYY-MM-DD HH:MI:SS AP", "1582-10-15 12:00:00 AM"],
    [265621679999.999, "YYYY-MM-DD HH:MI:SS.999", "9999-12-31 23:59:59.999"],
  ])("CEEDATM writes second %d by %s", (seconds, picture, text) => {
    expect(datm(seconds, picture)).toBe(text);
  });

  test.each([
    ["YYMMDD", "880516", 148138],
    ["YYYYMMDD", "19880516", 148138],
    ["YYYY-MM-DD", "1988-05-16", 148138],
    ["MMDDYY", "050688", 148128],
    ["MM/DD/YY", "05/06/88", 148128],
    ["ZM/ZD/YY", "5/6/88", 148128],
    ["MM/DD/YYYY", "05/06/1988", 148128],
    ["DD.MM.YY", "09.06.88", 148162],
    ["DD-RRRR-YY", "09-VI  -88", 148162],
    ["DD MMM YY", "09 JUN 88", 148162],
    ["DD Mmmmmmmmm YY", "09 June      88", 148162],
    ["ZD Mmmmmmmz YY", "9 June 88", 148162],
    ["Mmmmmmmmmz ZD, YYYY", "June 9, 1988", 148162],
    ["ZDMMMMMMMMZYY", "9JUNE88", 148162],
    ["YY.DDD", "88.137", 148138],
    ["YYDDD", "88137", 148138],
    ["YYYY/DDD", "1988/137", 148138],
  ])("%s reads and writes %s", (picture, text, lilian) => {
    expect([days(text, picture), date(lilian, picture)]).toEqual([lilian, text]);
  });

  test.each([
    ["6/2/88", "MM/DD/YY"],
    ["06/02/88", "MM/DD/YY"],
    ["060288", "MMDDYY"],
    ["88154", "YYDDD"],
    ["1988-6-2", "YYYY-MM-DD"],
    ["  2 june 88 and more", "DD Mmmmmmmmmm YY"],
    ["02- VI-88", "DD-RRRR-YY"],
    ["99:99:99 88/06/02", "HH:MI:SS YY/MM/DD"],
    ["12880602", "  YYMMDD"],
    ["Sunday, 880602", "Wwwwwwwwwz, YYMMDD  "],
  ])("CEEDAYS reads %j by %j as 2 June 1988", (text, picture) => {
    expect(days(text, picture)).toBe(148155);
  });

  test("CEESECS reads one time in four spellings, and zeros for what is left off", () => {
    const spellings = [
      secs("88/06/03 15.35.03", "YY/MM/DD HH.MI.SS"),
      secs("88/6/3 15.35.03", "YY/MM/DD HH.MI.SS"),
      secs("88/6/3 3.35.03 PM", "YY/MM/DD HH.MI.SS AP"),
      secs("88.155 3.35.03 pm", "YY.DDD HH.MI.SS AP"),
    ];
    expect(spellings).toEqual(Array(4).fill(148156 * 86400 + 15 * 3600 + 35 * 60 + 3));
    expect(secs("1988-05-17-19:02", "YYYY-MM-DD-HH:MI:SS")).toBe(148139 * 86400 + 19 * 3600 + 120);
    expect(secs("1988-05-17", "YYYY-MM-DD-HH:MI:SS")).toBe(148139 * 86400);
    expect(secs("1988-05-16 19:00:01.12", "YYYY-MM-DD HH:MI:SS.999")).toBe(12799191601.12);
    expect(datm(secs("1988-05-16 20:42:29.046", "YYYY-MM-DD HH:MI:SS.999"), "WWW, ZM/ZD/YY HH:MI AP")).toBe(
      "MON, 5/16/88 08:42 PM",
    );
  });

  test("arithmetic on days and seconds", () => {
    expect(date(days("880516", "YYMMDD") + 60, "YYMMDD")).toBe("880715");
    expect((secs("1988-05-17-03.00.01", "YYYY-MM-DD-HH.MI.SS") - secs("19880516190001", "YYYYMMDDHHMISS")) / 3600).toBe(
      8,
    );
    const picture = "YYYY/MM/DD HH:MI:SS";
    expect(datm(secs("1988/07/26 19:55:00", picture) - 36 * 3600, picture)).toBe("1988/07/25 07:55:00");
  });

  test("weekdays, and times as integers", () => {
    expect(cee(job, "CEEDYWK", { lilian: 148138 })).toMatchObject({ weekday: 2, fc: { id: "CEE0000" } });
    expect(cee(job, "CEEISEC", MAY_16).lilianSeconds).toBe(12799191601);
    expect(cee(job, "CEESECI", { lilianSeconds: 12799191601 })).toMatchObject(MAY_16);
    expect(cee(job, "CEESECI", { lilianSeconds: 86401 })).toMatchObject({ year: 1582, month: 10, day: 15, seconds: 1 });
  });
});

describe("eras", () => {
  test.each([
    ["<JJJJ>", "1868-09-08", "0e45a645840f", "01"],
    ["<JJJJ>", "1912-07-29", "0e45a645840f", "45"],
    ["<JJJJ>", "1912-07-30", "0e455b45770f", "01"],
    ["<JJJJ>", "1926-12-24", "0e455b45770f", "15"],
    ["<JJJJ>", "1926-12-25", "0e45b3457a0f", "01"],
    ["<JJJJ>", "1988-05-16", "0e45b3457a0f", "63"],
    ["<JJJJ>", "1989-01-07", "0e45b3457a0f", "64"],
    ["<JJJJ>", "1989-01-08", "0e458d45ba0f", "01"],
    ["<CCCC>", "1912-01-01", "0e4d8256ce0f", "01"],
    ["<CCCC>", "1988-05-16", "0e4d8256ce0f", "77"],
    ["<CCCCCCCC>", "1988-05-16", "0e4c845add4d8256ce0f", "77"],
  ])("%s of %s is X'%s' %s, in single-byte jobs too", (symbol, day, name, year) => {
    const [lilian, picture] = [days(day, "YYYY-MM-DD"), `${symbol} YY.MM.DD`];
    for (const ccsid of [37, 273, symbol === "<JJJJ>" ? 930 : 937]) {
      const on = newJob({ ccsid });
      const rest = Buffer.from(encodeText(` ${year}${day.slice(4).replaceAll("-", ".")}`, ccsid));
      expect(Buffer.from(encodeText(date(lilian, picture, on), ccsid)).toString("hex")).toBe(
        name + rest.toString("hex"),
      );
      expect(days(date(lilian, picture, on), picture, on)).toBe(lilian);
    }
  });

  test("read as their own characters in a job that has them, with years to 999", () => {
    expect(date(148138, "<JJJJ>ZYY年ZM月ZD日", newJob({ ccsid: 939 }))).toBe("昭和63年5月16日");
    expect(date(days("2910001", "YYYYDDD"), "<CCCC> YYY", newJob({ ccsid: 937 }))).toBe("民國 999");
  });
});

describe("the clock", () => {
  test("gives local time in three forms, the last with six zero bytes", () => {
    expect(cee(job, "CEELOCT")).toMatchObject({
      lilian: 148887,
      seconds: 12863905201.078,
      gregorian: "19900604190001078",
    });
    const raw = { a: output(int4), b: output(bytes(8)), text: output(bytes(23)) };
    const { text } = cee(job, "CEELOCT", { text: new Uint8Array(23).fill(1) }, raw);
    expect([...text.subarray(16)]).toEqual([0xf8, 0, 0, 0, 0, 0, 0]);
  });

  test.each([
    [-480, { hours: -8, minutes: 0, seconds: -28800 }, "900604110001"],
    [-210, { hours: -3, minutes: 30, seconds: -12600 }, "900604153001"],
    [780, { hours: 13, minutes: 0, seconds: 46800 }, "900605080001"],
  ])("at %i minutes east, universal time and the offset add up to local time", (east, offset, local) => {
    const on = newJob({ utcOffset: () => east });
    expect(cee(on, "CEEUTCO")).toMatchObject(offset);
    expect(cee(on, "CEEGMT")).toMatchObject({ lilian: 148887, seconds: 12863905201.078 });
    expect(datm(cee(on, "CEEUTC").seconds + offset.seconds, "YYMMDDHHMISS")).toBe(local);
    expect(cee(on, "CEELOCT").gregorian).toBe(`19${local}078`);
  });

  test("in 1990 two-digit years are 1910 to 2009, until the window is moved", () => {
    const on = newJob();
    const years = (...texts) => texts.map((text) => date(days(`${text}001`, "YYDDD", on), "YYYY"));
    expect([cee(on, "CEEQCEN").start, ...years("10", "09")]).toEqual([80, "1910", "2009"]);
    cee(on, "CEESCEN", { start: 0 });
    expect([cee(on, "CEEQCEN").start, ...years("90", "89")]).toEqual([0, "1990", "2089"]);
  });
});

describe("countries", () => {
  test("a blank picture is that of the job's country", () => {
    expect([date(148138, ""), datm(12799191601, " ")]).toEqual(["05/16/1988", "05/16/1988 07:00 PM"]);
    expect([days("05/16/88", ""), secs("05/16/1988", "")]).toEqual([148138, 148138 * 86400]);
    const france = jobIn("FR");
    expect([date(148138, "", france), datm(12799191601, "", france)]).toEqual(["16.05.1988", "1988-05-16 19.00"]);
    expect([days("16.05.1988", "", france), secs("16.05.1988", "", france)]).toEqual([148138, 148138 * 86400]);
    expect(secs("1988-05-16 19.00", "", france)).toBe(12799191600);
    expect(date(148138, "", jobIn("SG"))).toBe("1988-05-16");
  });

  const COUNTRIES = `AL DZ AR AU AT BH BE BO BR BG CA CL CO CR YU CZ DK DO EC EG SV FI FR DE GR GT HN HU IS IN IR IQ IE IL IT JP JO KP KR
     KW LB LY MX MA NL NZ NO OM PK PA PY CN PE PL PT QA RO RU SA SK SI ZA ES SD SE CH SY TW TH TN TR AE GB US UY VE YE`;

  test("each in the manual's table has pictures that read what they write", () => {
    for (const country of COUNTRIES.split(/\s+/)) {
      const [day, time, both] = ["CEEFMDA", "CEEFMTM", "CEEFMDT"].map((api) => cee(job, api, { country }).picture);
      expect(days(date(148138, day), day), country).toBe(148138);
      expect(secs(datm(12799191600, both), both), country).toBe(12799191600);
      expect(both.endsWith(time), country).toBe(true);
    }
    expect(cee(jobIn("FR"), "CEEFMDA").picture).toBe("DD.MM.YYYY");
    expect(cee(job, "CEEFMDT", { country: "  " }).picture).toBe("MM/DD/YYYY HH:MI AP");
  });
});

describe("conditions", () => {
  const TIMESTAMP = "YYYY-MM-DD HH:MI:SS.999";
  const reading = (text, picture = TIMESTAMP) => ({ text, picture });
  const OF_DATES = {
    CEE2508: reading("1989-02-29"),
    CEE2509: reading("Showa 63.05.16", "<JJJJ> YY.MM.DD"),
    CEE2513: reading("1582-10-14"),
    CEE2517: reading("16 Mai 88", "DD Mmm YY"),
    CEE2518: reading("05/06/8", "MM/DD/Y"),
    CEE2521: reading("1581-12-31"),
  };
  const STOPPED = { system: { now: () => NaN } };
  const SHORT = "    ";
  const FAILURES = {
    CEEDYWK: { CEE2512: { lilian: 0 } },
    CEEDAYS: { ...OF_DATES, CEE2507: reading("1988-05") },
    CEESECS: {
      ...OF_DATES,
      CEE2510: reading("880516 00 AM", "YYMMDD HH AP"),
      CEE2515: reading("1988-05-16 19:00:01.x"),
      CEE2516: reading("1988-05-16 19:60"),
      CEE2519: reading("1988-05-16 19:00:60"),
      CEE2525: reading("19880516"),
    },
    CEEDATE: {
      CEE2512: { lilian: 3074325, picture: "YY" },
      CEE2518: { lilian: 1, picture: "YYY" },
      CEE2522: { lilian: 1, picture: "<JJJJ> YY" },
      CEE2526: { lilian: 1, picture: "YYYY-MM", text: SHORT, stores: { text: "1582" } },
    },
    CEEDATM: {
      CEE2505: { seconds: 86399.999, picture: "YY" },
      CEE2506: { seconds: 265621679999, picture: "<CCCC> YYY" },
      CEE2518: { seconds: 86400, picture: "Date: YY" },
      CEE2527: { seconds: 86400, picture: "HH:MI", text: SHORT, stores: { text: "00:0" } },
    },
    CEEISEC: {
      CEE2510: { ...MAY_16, hours: 24 },
      CEE2511: { ...MAY_16, month: 4, day: 31 },
      CEE2513: { ...MAY_16, year: 1582 },
      CEE2514: { ...MAY_16, year: 10000 },
      CEE2515: { ...MAY_16, milliseconds: 1000 },
      CEE2516: { ...MAY_16, minutes: -1 },
      CEE2517: { ...MAY_16, month: 13 },
      CEE2519: { ...MAY_16, seconds: 60 },
    },
    CEESECI: { CEE2505: { lilianSeconds: NaN } },
    CEELOCT: { CEE2502: { ...STOPPED, stores: { lilian: 0, seconds: 0 } } },
    CEEUTC: { CEE2531: STOPPED },
    CEEGMT: { CEE2531: STOPPED },
    CEEUTCO: { CEE2503: { system: { utcOffset: () => NaN } } },
    CEESCEN: { CEE2502: { ...STOPPED, start: 1 }, CEE2533: { start: 101 } },
    CEEFMDA: { CEE3466: { picture: SHORT, stores: { picture: "MM/D" } }, CEE3467: { country: "XX", stores: {} } },
    CEEFMTM: { CEE3468: { picture: SHORT, stores: { picture: "HH:M" } }, CEE3469: { country: "XX", stores: {} } },
    CEEFMDT: { CEE3470: { picture: SHORT, stores: { picture: "MM/D" } }, CEE3471: { country: "XX", stores: {} } },
  };

  test.each(listedConditions(apis, COMMON_CONDITIONS))("%s gives %s, and stores what the manual says", (name, id) => {
    const outputs = { ...apis }[name].slots.filter((slot) => slot.mode === "output" && slot.name !== "fc");
    const each = (text, number) =>
      Object.fromEntries(outputs.map(({ name, type }) => [name, type.describe ? text : number]));
    const { system, stores = each("", 0), ...values } = FAILURES[name][id];
    const results = cee(newJob(system), name, { ...each("what was there", 7), ...values });
    expect(results).toMatchObject({ ...stores, fc: { id } });
  });

  test.each([
    ["CEE2507", "8805", "YYMM"],
    ["CEE2507", "88051", "YYMMDD"],
    ["CEE2508", "1989366", "YYYYDDD"],
    ["CEE2508", "1989000", "YYYYDDD"],
    ["CEE2517", "88/xx/01", "YY/MM/DD"],
    ["CEE2518", "880516", "---"],
    ["CEE2518", "880516", `YYMMDD${"-".repeat(250)}`],
  ])("CEEDAYS gives %s for %s by %s", (id, text, picture) => {
    expect(cee(job, "CEEDAYS", { text, picture }).fc.id).toBe(id);
  });

  test("a year past the end of its era is not valid", () => {
    expect(cee(newJob({ ccsid: 939 }), "CEEDAYS", { text: "昭和65001", picture: "<JJJJ>YYDDD" }).fc.id).toBe("CEE2521");
  });
});
