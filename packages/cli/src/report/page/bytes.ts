/** Storage and conversions, byte by byte. */
import type { RunData, ShownConversion, Storage, StorageField, StorageState } from "../data.ts";
import { type Child, element, having, table } from "./dom.ts";

const QUADWORD = 16;
const TINTS = 5;

const pairs = (bytes: string): string[] => bytes.match(/../g) ?? [];
const tintOf = (index: number): string => `tint${index % TINTS}`;

function quadword(
  storage: Storage,
  state: StorageState,
  start: number,
  heading: string,
  page?: readonly string[],
): HTMLElement {
  const { fields, before } = storage;
  const cells = pairs(state.bytes.slice(2 * start, 2 * (start + QUADWORD))).map((byte, index) => {
    const at = start + index;
    const field = fields?.findIndex(({ offset, size }) => at >= offset && at < offset + size) ?? 0;
    const look = field < 0 ? "padding" : fields ? tintOf(field) : "plain";
    const isChanged = byte !== before.bytes.slice(2 * at, 2 * at + 2);
    const character = page && element("span.character", page[Number.parseInt(byte, 16)].replace(" ", "␣") || "·");
    const cell = element(`span.byte.${look}.${isChanged ? "changed" : byte === "00" ? "zero" : ""}`, byte, character);
    return having(cell, { title: `offset ${at}${fields ? `: ${fields[field]?.name ?? "padding"}` : ""}` });
  });
  const pointer = state.tags[start];
  const mayHaveTag = fields !== undefined || Object.keys({ ...before.tags, ...storage.after?.tags }).length > 0;
  const tag = having(element(pointer ? "span.tag.set" : "span.tag", pointer ? "TAG" : "no tag"), {
    title: pointer ?? "",
  });
  return element("div.quadword", element("span.offset", heading), ...cells, mayHaveTag && tag);
}

function legend(fields: readonly StorageField[]): HTMLElement {
  const rows = fields.map(({ offset, name, type, value }, index) =>
    element(
      "tr",
      element("td.number", `+${offset}`),
      element("td", element(`span.swatch.${tintOf(index)}`), name),
      element("td.faint", /^\d/.test(type) ? `${type} bytes` : type),
      element("td", value),
    ),
  );
  return element("div.fields", table(["#Offset", "Field", "Type", "Value"], element("tbody", ...rows)));
}

/** Sixteen bytes to a line, as tags go. A line that the call changed is shown again as it was afterwards. */
export function drawStorage(storage: Storage, codePages: RunData["codePages"]): HTMLElement {
  const { title, address, before, after = before, fields, ccsid } = storage;
  const page = ccsid === undefined ? undefined : codePages[ccsid];
  const lines: Child[] = [];
  for (let start = 0; 2 * start < Math.max(before.bytes.length, after.bytes.length); start += QUADWORD) {
    const [earlier, later] = [before, after].map(
      ({ bytes, tags }) => `${bytes.slice(2 * start, 2 * (start + QUADWORD))} ${tags[start]}`,
    );
    lines.push(quadword(storage, before, start, `+${start}`, page));
    if (earlier !== later) lines.push(quadword(storage, after, start, "after", page));
  }
  const where = element("span.faint", ` at ${address}${page ? `, read as CCSID ${ccsid}` : ""}`);
  return element(
    "div.storage",
    element("h4", title, where),
    element("div.quadwords", ...lines),
    fields && legend(fields),
  );
}

export function drawConversion({ from, to, columns, isCut }: ShownConversion): HTMLElement {
  const column = (classes: string, ...texts: string[]): HTMLElement =>
    element(`span.column.${classes}`, ...texts.map((text) => element("span", text)));
  const drawn = columns.map(([text, input, output]) =>
    column("", pairs(input).join(" "), text === " " ? "␣" : text, pairs(output).join(" ")),
  );
  return element(
    "div.conversion",
    element("h4", `Converted from CCSID ${from} to ${to}`),
    element("div.columns", column("heading", String(from), "text", String(to)), element("div", ...drawn, isCut && "…")),
  );
}
