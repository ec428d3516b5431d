// What is known of each column's cells, as a few integers that merge over blocks in any order.

/** The slots of one column. `Flags` merges by OR, and the others by their maximum. */
export const enum Stat {
  Flags,
  Decimals,
  Digits,
  /** `MaxPadding` minus the fewest decimal places written, so that it too merges by its maximum. */
  Unpadded,
  Slots,
  MaxPadding = 22,
}

/** What a column's cells hold. */
export const enum Has {
  Number = 1,
  /** A cell that is neither a missing value nor a plain number. */
  Word = 2,
  Dot = 4,
  Comma = 8,
  /** A mark that cannot be a thousands separator, as in 0.125 and 1.5 but not 1.125. */
  SureDot = 16,
  SureComma = 32,
  /** Digits that a number would not keep: a leading zero, or more than fifteen. */
  Code = 64,
  Exponent = 128,
}

/** Merges the statistics of another block into `total`. */
export function mergeStats(total: Int32Array, block: Int32Array): void {
  for (let at = 0; at < total.length; at++) {
    total[at] = at % Stat.Slots === Stat.Flags ? total[at] | block[at] : Math.max(total[at], block[at]);
  }
}
