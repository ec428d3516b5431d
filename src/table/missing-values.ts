/** The spellings of a missing value, beside an empty cell. `None` and `Na` are left out: they are also real categories. */
export const MISSING_WORDS: readonly string[] = '? NA N/A n/a NaN nan NAN null NULL Null #N/A #NA <NA>'.split(' ');

/** All spellings of a missing value, with the user's own. */
export function missingSpellings(more: readonly string[] = []): Set<string> {
  return new Set(['', ...MISSING_WORDS, ...more.map((word) => word.trim())]);
}

/** The spellings that are numbers, such as -999. */
export const numbersAmong = (spellings: readonly string[] = []): number[] =>
  spellings
    .filter((word) => word.trim() !== '')
    .map(Number)
    .filter(Number.isFinite);
