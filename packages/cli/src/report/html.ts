import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { RunData } from "./data.ts";

/** The build makes these from page/, and puts them beside the bundle. */
const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
const allowed = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/**
 * The whole page. All that comes from the run is in one JSON text with no `<` in it, and the page's script puts it into
 * text nodes only. The policy lets nothing else run, and nothing be fetched.
 */
export function pageOf(data: RunData): string {
  const [script, style] = [asset("report-page.js"), asset("report-page.css")];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pase report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. It fetches nothing.</noscript>
<script type="application/json" id="run">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
