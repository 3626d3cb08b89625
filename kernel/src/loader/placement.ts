import type { Address, Protection } from "@pase/emulator";
import { FileFlag, FormatError, SectionType, type XcoffFile } from "@pase/xcoff";
import type { ByteString } from "../byte-string.ts";
import { DATA_PADDING, type Region } from "../memory/address-space.ts";
import { type Area, LAYOUT, LOW_MEMORY_SIZE, PAGE_SIZE } from "../memory/layout.ts";
import { alignDown } from "../process/convention.ts";
import type { Image } from "../process/image.ts";
import { type Segment, spanOf } from "./module.ts";

type Span = ReturnType<typeof spanOf>;

/** Segments 3 to 12. */
const LARGEST_MAXDATA = 0xa000_0000;
/** In the small model the data shares segment 2 with the stack, and may have this much of it to begin with. */
const SMALL_DATA_SIZE = 0xc00_0000;

/** Sections begin at odd addresses, and keep their place within a page. */
function place(image: Image, { linkAddress, size }: Span, reserve: (length: number) => Address): Segment {
  const skew = linkAddress - alignDown(linkAddress, PAGE_SIZE);
  const address = reserve(skew + size + DATA_PADDING) + skew;
  return { address, size, linkAddress, shift: image.memory.valueOf(address) - BigInt(linkAddress) };
}

function placeIn(image: Image, span: Span, protection: Protection, area: Area): Segment {
  return place(image, span, (length) => image.space.reserve(length, protection, area));
}

export function placeLibrary(image: Image, file: XcoffFile): { text: Segment; data: Segment } {
  return {
    text: placeIn(image, spanOf(file, SectionType.text), "read", "libraryText"),
    data: placeIn(image, spanOf(file, SectionType.data, SectionType.bss), "write", "libraryData"),
  };
}

export function releaseSegment({ space }: Image, { address, size }: Segment): void {
  const start = alignDown(address, PAGE_SIZE);
  space.release(start, address - start + size + DATA_PADDING);
}

/** A program that is not marked as dynamically loadable may have addresses in its text, which then cannot move. */
function placeProgramText(image: Image, file: XcoffFile): Segment {
  const span = spanOf(file, SectionType.text);
  const mapLowMemory = (): unknown => image.space.reserveAt(0n, LOW_MEMORY_SIZE, "read");
  if (file.flags & FileFlag.dynamic) {
    mapLowMemory();
    return placeIn(image, span, "read", "text");
  }
  const text = place(image, span, (length) => {
    const address = image.space.reserveAt(BigInt(alignDown(span.linkAddress, PAGE_SIZE)), length, "read");
    if (address === undefined) throw new FormatError("its text is linked at an address that a program cannot use");
    return address;
  });
  mapLowMemory();
  return text;
}

/** How much a 32-bit program asks for under the large-data model, by its header or by LDR_CNTRL. 0 for the small. */
function maximumData(file: XcoffFile, size: number, environment: readonly ByteString[]): number {
  if (file.width === 64) return 0;
  const control = environment.find((entry) => entry.startsWith("LDR_CNTRL="));
  const asked = Number(/MAXDATA=(0x[\da-f]+|\d+)/i.exec(control ?? "")?.[1] ?? file.auxiliary?.maxData ?? 0);
  if (asked === 0 && size <= SMALL_DATA_SIZE) return 0;
  return Math.min(Math.max(asked, size + SMALL_DATA_SIZE), LARGEST_MAXDATA);
}

const SEGMENT_SIZE = 2 ** 28;

/** The bytes that a variable allows, in segments. The default of 64 GiB is beyond what a process can have here. */
function segmentsFor(name: string, environment: readonly ByteString[]): number {
  const count = Number(environment.find((entry) => entry.startsWith(`${name}=`))?.slice(name.length + 1));
  return Number.isInteger(count) && count >= 1 ? count * SEGMENT_SIZE : Infinity;
}

/** Lays out a new address space around a program. */
export function placeProgram(
  image: Image,
  file: XcoffFile,
  environment: readonly ByteString[],
): { text: Segment; data: Segment; stack: Region } {
  const { space, memory, process } = image;
  const text = placeProgramText(image, file);
  const span = spanOf(file, SectionType.data, SectionType.bss);
  const reserved = maximumData(file, span.size, environment);
  const data = placeIn(image, span, "write", reserved > 0 ? "largeData" : "data");
  space.startBreak(data, reserved);
  if (file.width === 64)
    space.limitSegments(segmentsFor("PASE_MAXDATA64", environment), segmentsFor("PASE_MAXSHR64", environment));
  const { soft, hard } = process.limits.get("STACK");
  const size = Math.max(Math.min(file.auxiliary?.maxStack ?? 0, hard), soft, LOW_MEMORY_SIZE);
  const floor = reserved > 0 ? LAYOUT[32].data : memory.valueOf(data.address) + BigInt(data.size + 2 * DATA_PADDING);
  return { text, data, stack: space.createMainStack(size, floor) };
}
