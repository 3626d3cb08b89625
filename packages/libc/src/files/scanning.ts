// `scandir`: a whole directory as a sorted array.
import type { Address } from "@pase/emulator";
import { type GuestThread, O_CLOEXEC, O_DIRECTORY, O_RDONLY, type Path, type Task } from "@pase/kernel";
import {
  cFunction,
  constPointerTo,
  cString,
  functionPointer,
  int,
  pointerSpelled,
  pointerTo,
  setsErrno,
  settled,
} from "../declare/index.ts";
import { heapOf } from "../heap/heap.ts";
import { strcoll } from "../locale/sorting.ts";
import { qsort } from "../sorting/sorting.ts";
import { directoryFile, dirent, dirent64, type EntryLayout, recordLength, storeEntry } from "./directories.ts";

/** A block on the heap for each entry. */
function* readRecords(thread: GuestThread, layout: EntryLayout, path: Path): Task<Address[]> {
  const { process, memory, image } = thread;
  const fd = yield* process.files.open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  try {
    const file = directoryFile(thread, fd);
    const records: Address[] = [];
    for (let entry = file.peekEntry(); entry; entry = file.peekEntry()) {
      records.push(
        storeEntry(memory, layout, heapOf(image).allocate(recordLength(layout, entry, memory)), file, entry),
      );
    }
    return records;
  } finally {
    process.files.close(fd);
  }
}

function scanningFunctions(layout: EntryLayout) {
  const slot = { ...pointerSpelled(`const ${layout.definition?.name} **`), uses: [layout] };
  const filter = functionPointer({ record: constPointerTo(layout) }, int);
  const scan = cFunction(
    {
      path: cString,
      list: pointerTo(pointerTo(pointerTo(layout))),
      keep: filter,
      compare: functionPointer({ a: slot, b: slot }, int),
    },
    setsErrno(int),
    function* (thread, { path, list, keep, compare }): Task<number> {
      const { memory } = thread;
      const heap = heapOf(thread.image);
      const records = yield* readRecords(thread, layout, path);
      const size = memory.pointerSize;
      const base = heap.allocate((records.length + 1) * size);
      let count = 0;
      for (const record of records) {
        if (keep === 0 || (yield* filter.call(thread, keep, { record })) !== 0)
          memory.setPointer(base + count++ * size, record);
        else heap.free(record);
      }
      if (compare !== 0) yield* settled(qsort.body(thread, { base, count, size, compare }));
      memory.setPointer(list, base);
      return count;
    },
  );
  const byName = cFunction({ a: slot, b: slot }, int, (thread, { a, b }) => {
    const nameAt = (slot: Address): Path => layout.field("d_name").get(thread.memory, thread.memory.pointer(slot));
    return strcoll.body(thread, { a: nameAt(a), b: nameAt(b) }) as number;
  });
  return [scan, byName] as const;
}

export const [scandir, alphasort] = scanningFunctions(dirent);
export const [scandir64, alphasort64] = scanningFunctions(dirent64);
