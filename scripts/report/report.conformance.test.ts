import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, afterEach, describe, expect, it } from "vitest";
import { buildCommand } from "../testing/command.ts";
import { paseCc } from "../toolchain/compile.ts";
import { launchBrowser, openReport } from "./browser.ts";

const [node, pase] = await buildCommand();
const browser = await launchBrowser();
const folder = mkdtempSync(join(tmpdir(), "pase-report-"));
const WATCHED = resolve("fixtures/trace/watched64");
let opened: Awaited<ReturnType<typeof openReport>>;

afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});
afterEach(async () => {
  await opened.page.close();
  expect(opened.incidents).toEqual([]);
});

async function report(command, ...args) {
  const file = join(folder, "report.html");
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, PASE_CACHE: "off" } };
  const run = spawnSync(node, [pase, command, "--report", file, ...args], options);
  opened = await openReport(browser, file);
  const { page } = opened;
  const texts = (selector) => page.locator(selector).allTextContents();
  const showing = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const choose = async (name) => {
    await page.locator(".row", { hasText: name }).first().click();
    await showing(".details h3", name);
  };
  return { ...run, page, texts, showing, choose, size: statSync(file).size };
}

describe("the report", () => {
  it("shows an _ILECALL as a sequence, and its argument list byte by byte", async () => {
    const { page, texts, choose, stdout } = await report("demo", "ilecall");
    expect(stdout).toContain("4200");
    expect(await texts(".head")).toEqual(["Program", "C library", "Kernel", "Bridge", "ILE"]);
    expect(await texts(".row .text")).toContain('SHOP/PRICES(priceOf)(quantity=12, item="TEA") = 4200');

    const middleOf = async (locator) => locator.boundingBox().then(({ x, width }) => x + width / 2);
    const arrow = await page.locator(".row", { hasText: "quantity=12" }).locator(".arrow").boundingBox();
    expect(Math.abs(arrow.x - (await middleOf(page.locator(".head.bridge"))))).toBeLessThan(8);
    expect(Math.abs(arrow.x + arrow.width - (await middleOf(page.locator(".head.ile"))))).toBeLessThan(8);

    // The manual's layout: 32 bytes of base, the int32, and the pointer on the next quadword. 4200 is 0x1068.
    const [, , after, quantity, item] = await texts(".storage:has(.fields) .quadword");
    expect(after).toMatch(/^after0{12}10680{16}no tag$/);
    expect(quantity).toMatch(/^\+320000000C.*no tag$/);
    expect(item).toMatch(/^\+48.*TAG$/);
    expect(await texts(".fields td:nth-child(2)")).toEqual(["descriptor", "result", "quantity", "item"]);
    expect(await texts(".byte:has(.character)")).toEqual(["E3T", "C5E", "C1A", "40␣"]);

    await choose("_ILELOADX");
    expect((await texts(".conversion .column")).slice(0, 3)).toEqual(["1208text37", "53SE2", "48HC8"]);
    expect(await texts(".facts code")).toEqual([expect.stringMatching(/^main\+0x/)]);
  });

  it("shows the address space, the job log and the time, and filters the calls", async () => {
    const { page, texts, showing } = await report("demo", "conditions");
    const regions = await texts(".region:has(.block)");
    expect(regions[0]).toMatch(/^0FFF FFFF.*Main stack.*TAG.*<system SHOP\/LASTING \*PGM>/);
    expect(regions.slice(-3)).toEqual(
      [/^0000 0001 1.*conditions: data/, /^0000 0001 0.*conditions: code.*read only/, /Page zero/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
    expect(await texts("#job-log tbody td:first-child")).toEqual(["SHP0001", "SHP0002", "CPF9999", "CEE9901"]);
    expect((await texts("#time tr:has-text('SHOP/CHECK') td")).slice(1, 3)).toEqual(["7", "2"]);

    await page.getByText("Next failure").click();
    await showing(".details h3", "SHP0001");
    for (const lane of ["Kernel", "Bridge", "ILE"]) await page.getByRole("checkbox", { name: lane }).uncheck();
    await page.getByRole("checkbox", { name: "Fold loops" }).uncheck();
    expect(await texts(".row b")).toEqual([...Array(7).fill("printf"), "exit"]);
  });

  it("keeps a guest's text as text, in the page and on the terminal", async () => {
    const hostile = `</script><img src=x onerror=alert(1)><!--\x1b[2J\u202e\npase: x`;
    const program = "<img src=y onerror=alert(2)>\x1b]0;z\x07";
    copyFileSync(WATCHED, join(folder, program));
    const { page, texts, choose, status, stderr } = await report(
      "run",
      "--trace",
      "--joblog",
      program,
      "text",
      hostile,
    );
    expect(status).toBe(139);
    expect(stderr).toMatch(/^[ -~\n]*$/);
    expect(stderr).not.toMatch(/^pase: x/m);
    await choose("systemCL");
    for (const place of ["h1", ".rows", ".details", ".diagnostic", "#memory", "#job-log"]) {
      expect((await texts(place))[0], place).toContain("<img src=");
    }
    expect((await texts("main"))[0]).not.toMatch(/[^\n\P{Cc}]|\u202e/u);
    expect([await page.locator("img").count(), await page.locator("script").count()]).toEqual([0, 2]);
  });

  it("folds a loop, and unfolds it", async () => {
    const { page, showing } = await report("run", WATCHED, "loop", "5000");
    await showing(".folded", "4,999 more turns like the 2 rows above");
    await page.locator(".folded").click();
    await showing(".row", "malloc(4997)");
  });

  it("is written when a limit stops the run", async () => {
    const { texts, status } = await report("run", "--timeout", "500ms", WATCHED, "loop", "2000000000");
    expect(status).toBe(125);
    expect(await texts(".diagnostic")).toEqual([expect.stringContaining("time limit")]);
  });

  it("changes nothing for tagged pointers that processes share", async () => {
    paseCc(["-w", "-o", "shared", resolve("fixtures/bridge/shared-memory.c")], folder);
    const { stdout, texts, choose } = await report("run", "--trace", "shared");
    expect(stdout).toBe("done\n");
    await choose("_RSLOBJ2");
    expect(await texts(".details .tag")).toEqual(["TAG"]);
  });

  it("shows a run that has no PASE program", async () => {
    const { texts } = await report("cl", "CRTLIB APP");
    expect(await texts(".row b")).toContain("CRTLIB");
    expect(await texts("#job-log tbody td:first-child")).toContain("CPC2102");
  });

  it("stays usable after a million calls", async () => {
    const { page, texts, showing, size } = await report("run", WATCHED, "many", "1000000");
    expect(size).toBeLessThan(30e6);
    expect((await texts("header"))[0]).toMatch(/1,000,0\d\d calls/);
    await showing(".details", "CRTLIB NEEDLE");
    await showing(".row[aria-selected=true]", /^750,0\d\d.*NEEDLE/);

    await page.locator(".scroller").evaluate((scroller) => scroller.scrollTo(0, scroller.scrollHeight));
    await showing(".row", "exited with 0");
    await page.locator(".scroller").press("Home");
    await showing(".details", "loaded");
    await page.getByRole("searchbox").fill("cpc2102");
    await showing(".status", /^1 of 1,000,0/);
    await showing(".row", "Library NEEDLE");
    expect(await page.locator("*").count()).toBeLessThan(2000);
  });
});
