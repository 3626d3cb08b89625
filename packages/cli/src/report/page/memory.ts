/** The picture of an address space. */
import type { AddressSpace, Region, RegionKind, RunData } from "../data.ts";
import { type Child, element, having, section, styled } from "./dom.ts";
import { count, counted, size } from "./wording.ts";

/** The smallest region is a page, and each doubling adds this many pixels. */
const PIXELS_PER_DOUBLING = 2.4;

const EXPLANATIONS: Readonly<Record<RegionKind, string>> = {
  code: "The .text section of an XCOFF file: instructions and constants.",
  data: "The .data and .bss sections: variables, function descriptors and the TOC.",
  break: "What sbrk has added to the program's data.",
  heap: "What malloc, mmap and shmat have handed out.",
  stack: "Call frames and local variables. It grows downwards.",
  low: "On AIX a null pointer can be read, and small routines lie at fixed addresses.",
  entries: "Where imported functions such as printf are entered.",
  variables: "errno, environ, the standard streams and the like.",
  closed: "Touching it is SIGSEGV, which is how a stack overflow is caught.",
};

function address(value: bigint | string, bits: number): string {
  const digits = BigInt(value)
    .toString(16)
    .toUpperCase()
    .padStart(bits / 4, "0");
  return digits.replace(/\B(?=(.{4})+$)/g, " ");
}

function drawRegion(
  { kind, label, start, access, tags, tagCount, size: bytes }: Region,
  bits: number,
  isExplained: boolean,
): HTMLElement {
  const pointers = tags.map(([at, pointer]) => element("li", element("span.tag.set", "TAG"), ` ${at}  ${pointer}`));
  const block = element(`div.block.${kind}`, element("b", label), element("span", `${size(bytes)}, ${access}`));
  return element(
    "div.region",
    element("code.address", address(start, bits)),
    styled(block, { height: `${Math.max(0, Math.log2(bytes) - 12) * PIXELS_PER_DOUBLING}px` }),
    element(
      "ul.pointers",
      isExplained && element("li.explanation", EXPLANATIONS[kind]),
      ...pointers,
      tagCount > tags.length && element("li.faint", `and ${count(tagCount - tags.length)} more`),
    ),
  );
}

function drawSpace({ regions, bits, touchedBytes }: AddressSpace): Child[] {
  const drawn = regions.flatMap((region, index) => {
    const gap = Number(BigInt(region.start) - BigInt(regions[index - 1]?.end ?? 0));
    const unmapped = element("div.region", element("span"), element("div.gap", `${size(gap)} unmapped`));
    const block = drawRegion(region, bits, regions.findLastIndex(({ kind }) => kind === region.kind) === index);
    return gap > 0 ? [unmapped, block] : [block];
  });
  const mapped = regions.reduce((sum, region) => sum + region.size, 0);
  const tags = regions.reduce((sum, region) => sum + region.tagCount, 0);
  const facts = [
    `${bits}-bit`,
    `${size(mapped)} mapped`,
    `${size(touchedBytes)} in use`,
    counted(tags, "tagged pointer"),
  ];
  return [
    element("p.facts", ...facts.map((fact) => element("span", fact))),
    element("div.regions", ...drawn.reverse()),
  ];
}

export function memorySection({ addressSpaces, moreAddressSpaces }: RunData): HTMLElement {
  const picture = element("div.scrolls");
  const choice = having(element("select", ...addressSpaces.map(({ title }) => element("option", title))), {
    ariaLabel: "Program",
  });
  const show = (): void => picture.replaceChildren(element("div", ...drawSpace(addressSpaces[choice.selectedIndex])));
  choice.onchange = show;
  if (addressSpaces.length > 0) show();
  else picture.append(element("p.empty", "No PASE program ran."));
  return section(
    "memory",
    "Address space",
    "As it was when the program ended, with high addresses at the top. Heights are logarithmic.",
    moreAddressSpaces > 0 && element("p.warning", `${counted(moreAddressSpaces, "later address space")} not shown.`),
    element("div.card.padded", addressSpaces.length > 1 && choice, picture),
  );
}
