/** The last of `sorted` whose address is not above `address`. */
export function lastAtOrBefore<Item extends { readonly address: number }>(
  sorted: readonly Item[],
  address: number,
): Item | undefined {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return sorted[low - 1];
}
