/** The edits that turn one word into the other, where swapping two neighbours is one. */
function distance(first: string, second: string): number {
  const costs = Array.from({ length: first.length + 1 }, (_, row) => [row]);
  costs[0] = Array.from({ length: second.length + 1 }, (_, column) => column);
  for (let row = 1; row <= first.length; row++) {
    for (let column = 1; column <= second.length; column++) {
      const isSwap = row > 1 && first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      costs[row][column] = Math.min(
        costs[row - 1][column] + 1,
        costs[row][column - 1] + 1,
        costs[row - 1][column - 1] + (first[row - 1] === second[column - 1] ? 0 : 1),
        isSwap ? costs[row - 2][column - 2] + 1 : Number.POSITIVE_INFINITY,
      );
    }
  }
  return costs[first.length][second.length];
}

/** " Did you mean X?", to follow a sentence, if one of `known` is close to what was typed. Otherwise nothing. */
export function suggestion(typed: string, known: Iterable<string>): string {
  let limit = Math.min(Math.floor(typed.length / 3), 3);
  let best: string | undefined;
  for (const candidate of known) {
    if (Math.abs(candidate.length - typed.length) > limit) continue;
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best === undefined ? "" : ` Did you mean ${best}?`;
}
