/** AIX's atomic operations. No other thread runs during a built-in function, so plain accesses will do. */
import {
  type CFunction,
  type CType,
  cFunction,
  cTypedef,
  cVoid,
  exactLong,
  int,
  pointerTo,
  size_t,
  voidPointer,
} from "../declare/index.ts";

export const atomic_p = cTypedef("atomic_p", pointerTo(int));
export const atomic_l = cTypedef("atomic_l", pointerTo(exactLong));

function fetching<T>(word: typeof atomic_p, type: CType<T>, combine: (old: T, value: T) => T): CFunction {
  return cFunction({ word, value: type }, type, ({ memory }, { word, value }) => {
    const old = type.load(memory, word);
    type.store(memory, word, combine(old, value));
    return old;
  });
}

export const fetch_and_add = fetching(atomic_p, int, (old, value) => old + value);
export const fetch_and_and = fetching(atomic_p, int, (old, value) => old & value);
export const fetch_and_or = fetching(atomic_p, int, (old, value) => old | value);
export const fetch_and_addlp = fetching(atomic_l, exactLong, (old, value) => old + value);
export const fetch_and_andlp = fetching(atomic_l, exactLong, (old, value) => old & value);
export const fetch_and_orlp = fetching(atomic_l, exactLong, (old, value) => old | value);

function swapping<T>(word: typeof atomic_p, type: CType<T>): CFunction {
  return cFunction({ word, expected: pointerTo(type), value: type }, int, ({ memory }, { word, expected, value }) => {
    const old = type.load(memory, word);
    const matches = old === type.load(memory, expected);
    type.store(memory, matches ? word : expected, matches ? value : old);
    return Number(matches);
  });
}

export const compare_and_swap = swapping(atomic_p, int);
export const compare_and_swaplp = swapping(atomic_l, exactLong);

/** True means that the lock was not as expected, and is unchanged. */
export const _check_lock = cFunction(
  { word: atomic_p, expected: int, value: int },
  int,
  ({ memory }, { word, expected, value }) => {
    if (int.load(memory, word) !== expected) return 1;
    int.store(memory, word, value);
    return 0;
  },
);

export const _clear_lock = cFunction({ word: atomic_p, value: int }, cVoid, ({ memory }, { word, value }) =>
  int.store(memory, word, value),
);

export const _sync_cache_range = cFunction({ start: voidPointer, length: size_t }, cVoid, () => {}, {
  note: "Changed code always takes effect at once.",
});
