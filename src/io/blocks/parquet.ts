import { range } from '../../core/arrays.js';
import { lengthOf, mapParts, storedParts } from '../../table/parts.js';
import type { Column } from '../../table/table.js';
import type { ReadOptions } from '../format.js';
import { asBigIntegers } from '../formats/parquet/column-builder.js';
import type { RowGroupReader } from '../formats/parquet/group-reader.js';
import { assembleTable } from '../formats/parquet/read.js';
import { asDamage } from '../formats/refusals.js';
import { type BlockTable, SpilledColumn, type Store } from './spilled-column.js';
import { takeRows } from './take.js';

/** The row groups in runs. Small ones are read together, so that they make one block. */
function inRuns(groupRows: readonly number[], blockRows: number): number[][] {
  const runs: number[][] = [[]];
  let rows = 0;
  groupRows.forEach((count, group) => {
    if (rows > 0 && rows + count > blockRows) {
      runs.push([]);
      rows = 0;
    }
    runs.at(-1)!.push(group);
    rows += count;
  });
  return runs;
}

/** Reads Parquet a column of a row group at a time, as the same table that `readParquet` gives. */
export function readParquetBlocks(file: RowGroupReader, options: ReadOptions, store: Store): BlockTable {
  const blockRows = Math.ceil(store.blockBytes / (8 * file.columns.length));
  const runs = inRuns(file.groupRows, blockRows);

  let done = 0;
  function shelve(read: (groups: number[]) => Column): Column {
    let shelf: SpilledColumn | undefined;
    const types = new Set<Column['type']>();
    for (const groups of runs) {
      const cells = read(groups);
      (shelf ??= new SpilledColumn(cells.name, cells.type, store)).describe(cells);
      types.add(cells.type);
      store.onProgress?.(++done / (runs.length * file.columns.length));
      const rows = range(lengthOf(cells));
      for (let at = 0; at < rows.length; at += blockRows) shelf.add(takeRows(cells, rows.subarray(at, at + blockRows)));
    }
    if (types.size === 1) return shelf!.column;
    // One integer beyond 2^53 changes the type of the whole column.
    return mapParts(shelf!.column as Column, (part): Column =>
      part.type === 'number' ? { ...part, type: 'cell', values: asBigIntegers(part.values) } : part,
    );
  }

  try {
    const table = assembleTable(file, [...file.groupRows.keys()], options, shelve);
    return { table, starts: storedParts(table.columns[0])!.starts, metaOf: () => table.source!.meta };
  } catch (error) {
    throw asDamage(error, 'Parquet');
  }
}
