/** Opens a report in the system's Chromium, which is given no way to reach a network. */
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

const PATIENCE_MILLISECONDS = 120_000;

export const launchBrowser = (): Promise<Browser> =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"],
  });

/** `incidents` gathers all that a report must never cause: errors, dialogs and requests for anything but itself. */
export async function openReport(
  browser: Browser,
  file: string,
  viewport = { width: 1440, height: 860 },
): Promise<{ page: Page; incidents: string[] }> {
  const page = await browser.newPage({ offline: true, viewport });
  const url = pathToFileURL(file).href;
  const incidents: string[] = [];
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on("pageerror", (error) => incidents.push(error.message));
  page.on("console", (message) => incidents.push(message.text()));
  page.on("dialog", (dialog) => void incidents.push(dialog.message()));
  page.on("request", (request) => request.url() !== url && incidents.push(request.url()));
  await page.goto(url);
  await page.waitForSelector(".details h3");
  return { page, incidents };
}
