/** `<iconv.h>`, under AIX's names for code sets. */
import { Converter, codeSetNamed, codeSetOf, type Progress, type Remedies } from "@pase/ccsid";
import type { Address } from "@pase/emulator";
import { ErrnoError, type GuestThread, type Image, type Local } from "@pase/kernel";
import {
  cFunction,
  charPointer,
  cString,
  cTypedef,
  int,
  pointerTo,
  setsErrno,
  size_t,
  uint,
  voidPointer,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { constantString, localeOf } from "../locale/current.ts";

export const iconv_t = cTypedef("iconv_t", voidPointer);
export const CCSID = cTypedef("CCSID", uint);

/** A descriptor is the address of the converter's state, so that `fork` copies that. */
const CONVERTERS: Local<Image, Map<Address, Converter>> = {
  create: () => new Map(),
  fork: (converters) => new Map(converters),
};

/** How much is brought out of the guest at once. */
const CHUNK = 65_536;
/** Shorter text would not repay the making of a converter's pair map. */
const LONG_TEXT = 4096;
/** No byte of input makes more bytes of output than this. */
const GREATEST_GROWTH = 8;
/** Making new arrays for each chunk would cost more than converting it. */
const BUFFERS: Local<Image, { source: Uint8Array; target: Uint8Array }> = {
  create: () => ({ source: new Uint8Array(CHUNK), target: new Uint8Array((CHUNK + 1) * GREATEST_GROWTH) }),
};
const ERRORS = { full: "E2BIG", incomplete: "EINVAL", invalid: "EILSEQ", unmappable: "EILSEQ" } as const;

function ccsidNamed(thread: GuestThread, nameAndOptions: string): number {
  const [name] = nameAndOptions.split("//");
  const ccsid = name === "" ? localeOf(thread).codeset.ccsid : codeSetNamed(name)?.ccsid;
  if (ccsid === undefined) throw new ErrnoError("EINVAL");
  return ccsid;
}

function converterAt(image: Image, descriptor: Address): Converter {
  const converter = image.local(CONVERTERS).get(descriptor);
  if (!converter) throw new ErrnoError("EBADF");
  return converter;
}

export const iconv_open = cFunction(
  { to: cString, from: cString },
  setsErrno(iconv_t, -1),
  (thread, { to, from }) => {
    const remedies: Remedies = /\/\/.*IGNORE/i.test(to)
      ? { invalid: "skip", unmappable: "skip" }
      : { unmappable: "substitute" };
    const converter = new Converter(ccsidNamed(thread, from), ccsidNamed(thread, to), remedies);
    const descriptor = heapOf(thread.image).allocate(uint.size(thread.bits));
    uint.store(thread.memory, descriptor, converter.state);
    thread.image.local(CONVERTERS).set(descriptor, converter);
    return descriptor;
  },
  { note: "A character that the target lacks becomes its substitute character, and is counted in iconv's result." },
);

export const iconv_close = cFunction({ descriptor: iconv_t }, setsErrno(int), ({ image }, { descriptor }) => {
  if (!image.local(CONVERTERS).delete(descriptor)) throw new ErrnoError("EBADF");
  heapOf(image).free(descriptor);
  return 0;
});

const [BUFFER, COUNT] = [pointerTo(charPointer), pointerTo(size_t)];

export const iconv = cFunction(
  { descriptor: iconv_t, input: BUFFER, inputLeft: COUNT, output: BUFFER, outputLeft: COUNT },
  setsErrno(size_t),
  ({ image, memory }, { descriptor, input, inputLeft, output, outputLeft }) => {
    const converter = converterAt(image, descriptor);
    const { source, target } = image.local(BUFFERS);
    const isGiven = (buffer: Address): boolean => buffer !== 0 && memory.pointer(buffer) !== 0;
    const room = (): number => (isGiven(output) ? memory.size(outputLeft) : 0);
    const advance = (buffer: Address, left: Address, count: number): void => {
      if (count === 0) return;
      memory.setPointer(buffer, memory.pointer(buffer) + count);
      memory.setSize(left, memory.size(left) - count);
    };
    const step = (size: number, convert: (converted: Uint8Array) => Progress): Progress => {
      const converted = target.subarray(0, size);
      converter.state = uint.load(memory, descriptor);
      const progress = convert(converted);
      if (progress.written > 0) memory.write(memory.pointer(output), converted.subarray(0, progress.written));
      uint.store(memory, descriptor, converter.state);
      advance(input, inputLeft, progress.read);
      advance(output, outputLeft, progress.written);
      return progress;
    };

    if (!isGiven(input)) {
      if (!isGiven(output)) uint.store(memory, descriptor, 0);
      else if (step(Math.min(room(), GREATEST_GROWTH), (converted) => converter.finish(converted)).stop === "full")
        throw new ErrnoError("E2BIG");
      return 0;
    }
    // Long text in which each byte becomes one byte need not leave the guest's memory.
    while (uint.load(memory, descriptor) === 0) {
      const length = Math.min(memory.size(inputLeft), room(), CHUNK);
      if (length < LONG_TEXT) break;
      const done = memory.translate(memory.pointer(output), memory.pointer(input), length, converter.pairMap);
      advance(input, inputLeft, done);
      advance(output, outputLeft, done);
      if (done < length) break;
    }
    for (let substituted = 0; ; ) {
      const left = memory.size(inputLeft);
      const bytes = source.subarray(0, Math.min(left, CHUNK, (room() + 1) * GREATEST_GROWTH));
      memory.readInto(memory.pointer(input), bytes, 0, bytes.length);
      const progress = step(Math.min(room(), (bytes.length + 1) * GREATEST_GROWTH), (converted) =>
        converter.convert(bytes, converted),
      );
      substituted += progress.substituted;
      // A chunk may end inside a character, where the input does not.
      if (bytes.length < left && (progress.stop === "done" || (progress.stop === "incomplete" && progress.read > 0)))
        continue;
      if (progress.stop === "done") return substituted;
      throw new ErrnoError(ERRORS[progress.stop]);
    }
  },
);

export const cstoccsid = cFunction({ name: cString }, CCSID, (_, { name }) => codeSetNamed(name)?.ccsid ?? 0);

export const ccsidtocs = cFunction({ ccsid: CCSID }, charPointer, ({ image }, { ccsid }) => {
  const name = codeSetOf(ccsid)?.name;
  return name === undefined ? 0 : constantString(image, name);
});
