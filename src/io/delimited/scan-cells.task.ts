// The first pass over a block of records: plain numbers and missing values are read, and other cells only noted.
import type { StartTask } from '../../compute/blocks.js';
import { Byte } from './bytes.js';
import { CellReader, type Syntax } from './cells.js';
import { Has, Stat } from './column-stats.js';
import { NumberParser } from './parse-number.js';

export interface ScanInput extends Syntax {
  bytes: Uint8Array;
  starts: Int32Array;
  ends: Int32Array;
  width: number;
  blockRows: number;
  gaps: string[];
  /** Out: column after column. NaN is a missing value or a word. */
  values: Float64Array;
  /** Out: the column statistics of each thread. */
  stats: Int32Array[];
  /** Out: for each block, 1 + its first row with too few or too many cells, or 0. */
  ragged: Int32Array;
}

export const start: StartTask<ScanInput> = (input, slot) => {
  const { bytes, starts, ends, width, blockRows, delimiter, values } = input;
  const stats = input.stats[slot];
  const rows = starts.length;
  const gaps = new Set(input.gaps);
  const reader = new CellReader(bytes, input);
  const bare = new NumberParser(bytes, delimiter !== Byte.Comma);
  const enclosed = new NumberParser(bytes, true);
  // With a missing value such as -999, or a delimiter that may be padding or part of a number, no cell can be taken as it comes.
  const takesBare = !input.gaps.some((gap) => /\d/.test(gap)) && !/[\d.+eE-]/.test(String.fromCharCode(delimiter));
  const hasNumericGap = input.gaps.some((gap) => /\d/.test(gap));

  function readAnyCell(index: number, column: number): void {
    const { start: from, end } = reader;
    const isNumber = enclosed.parse(from, end, values, index) === end;
    if (isNumber && !(hasNumericGap && gaps.has(reader.text()))) return enclosed.record(stats, column * Stat.Slots);
    values[index] = NaN;
    const at = column * Stat.Slots + Stat.Flags;
    if (from < end && !(stats[at] & Has.Word) && !gaps.has(reader.text())) stats[at] |= Has.Word;
  }

  /** Says whether the row has the right number of cells. Empty cells beyond the last column do no harm. */
  function scanRow(row: number): boolean {
    const end = ends[row];
    let at = starts[row];
    let more = true;
    for (let column = 0, index = row; column < width; column++, index += rows) {
      if (!more) return false;
      const after = takesBare ? bare.parse(at, end, values, index) : -1;
      if (after === end || (after >= 0 && bytes[after] === delimiter && delimiter !== Byte.Space)) {
        bare.record(stats, column * Stat.Slots);
        more = after < end;
        at = after + 1;
      } else {
        reader.open(at);
        reader.next();
        readAnyCell(index, column);
        ({ more, at } = reader);
      }
    }
    if (more) for (reader.open(at); reader.next();) if (reader.end > reader.start) return false;
    return true;
  }

  return (block) => {
    for (let row = block * blockRows, last = Math.min(rows, row + blockRows); row < last; row++) {
      if (scanRow(row)) continue;
      input.ragged[block] = row + 1;
      return;
    }
  };
};
