// The second pass, for columns that are not plain numbers. A string is made once for each distinct cell.
import { checkCount } from '../../table/limits.js';
import type { TextColumn } from '../../table/table.js';
import type { CellReader } from './cells.js';

/** Gives each distinct text a code. Cells are first looked up by their bytes, in a cache of recent ones. */
class Dictionary {
  readonly codeOf = new Map<string, number>();
  /** For each slot: the start, length and code of a cell. A collision only costs a string. */
  private readonly cache: Int32Array;
  private readonly mask: number;
  private readonly gaps: ReadonlySet<string>;

  constructor(rows: number, gaps: ReadonlySet<string>) {
    this.mask = 2 ** Math.min(12, Math.ceil(Math.log2(rows + 1))) - 1;
    this.cache = new Int32Array(3 * (this.mask + 1));
    this.gaps = gaps;
  }

  code(reader: CellReader): number {
    const { bytes, outerStart: start, outerEnd: end } = reader;
    const { cache } = this;
    if (start === end) return -1;
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    const slot = 3 * ((hash ^ (hash >>> 15)) & this.mask);
    if (cache[slot + 1] === end - start) {
      let at = start;
      for (let known = cache[slot]; at < end && bytes[at] === bytes[known]; known++) at++;
      if (at === end) return cache[slot + 2];
    }
    const text = reader.text();
    const code = this.gaps.has(text) ? -1 : (this.codeOf.get(text) ?? this.codeOf.size);
    if (code === this.codeOf.size) checkCount(this.codeOf.set(text, code).size, 'distinctValues');
    cache[slot] = start;
    cache[slot + 1] = end - start;
    return (cache[slot + 2] = code);
  }
}

/** The first of the records whose cell in a column passes a test and is not missing, or -1. */
export function findCell(
  reader: CellReader,
  starts: Int32Array,
  column: number,
  gaps: ReadonlySet<string>,
  test: (text: string) => boolean,
): number {
  return starts.findIndex((start) => {
    const text = reader.texts(start, column + 1)[column];
    return !gaps.has(text) && test(text);
  });
}

/** Reads the given columns of all records as text. `columns` ascend. */
export function readTextCells(
  reader: CellReader,
  starts: Int32Array,
  columns: readonly number[],
  names: readonly string[],
  gaps: ReadonlySet<string>,
): Map<number, TextColumn> {
  const dictionaries = columns.map(() => new Dictionary(starts.length, gaps));
  const codes = columns.map(() => new Int32Array(starts.length));
  for (let row = 0; row < starts.length && columns.length > 0; row++) {
    reader.open(starts[row]);
    for (let column = 0, wanted = 0; wanted < columns.length && reader.next(); column++) {
      if (column === columns[wanted]) codes[wanted][row] = dictionaries[wanted++].code(reader);
    }
  }
  return new Map(
    columns.map((column, i) => [
      column,
      { name: names[column], type: 'text', codes: codes[i], categories: [...dictionaries[i].codeOf.keys()] },
    ]),
  );
}
