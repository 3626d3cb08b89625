// Takes docs/report.png again:  npm run build && npx tsx scripts/report/screenshot.ts
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { PASE, PROJECT, WORK } from "../bench/measure.ts";
import { launchBrowser, openReport } from "./browser.ts";

const report = `${WORK}/report.html`;
mkdirSync(WORK, { recursive: true });
execFileSync(PASE[0], [PASE[1], "demo", "ilecall", "--report", report]);
const browser = await launchBrowser();
const { page } = await openReport(browser, report, { width: 1440, height: 720 });
await page.screenshot({ path: `${PROJECT}docs/report.png` });
await browser.close();
