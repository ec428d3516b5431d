// Checks of what callers pass to `readTable` and `writeTable`.
import { show, SmotekitError } from '../core/errors.js';
import { choiceOption, integerOption, type OptionSpec, resolveOptions, threadsOption } from '../core/options.js';
import type { Table } from '../table/table.js';
import type { ReadOptions, WriteOptions } from './format.js';

function unsetOption(expected: string, accepts: OptionSpec['accepts']): OptionSpec {
  return { default: undefined, description: '', expected, accepts };
}

const textOption = (): OptionSpec => unsetOption('a string', (value) => typeof value === 'string');

/** Refuses unknown options and wrong values. */
export function checkReadOptions(options: ReadOptions): void {
  const flag = choiceOption(undefined, '', [true, false]);
  const specs = {
    format: textOption(),
    delimiter: textOption(),
    decimal: choiceOption(undefined, '', ['.', ',']),
    encoding: textOption(),
    header: flag,
    skip: integerOption(0, '', 0),
    quotes: flag,
    na: unsetOption('a list of strings', (value) => Array.isArray(value) && value.every(textOption().accepts)),
    sheet: textOption(),
    threads: threadsOption,
  };
  resolveOptions('readTable', specs, options);
}

/** Refuses wrong options, and a table whose columns do not all have its rows. */
export function checkWriting(table: Table, options: WriteOptions): void {
  const onProgress = unsetOption('a function', (value) => typeof value === 'function');
  const specs = { format: textOption(), delimiter: textOption(), threads: threadsOption, onProgress };
  resolveOptions('writeTable', specs, options);
  if (!Array.isArray(table?.columns)) {
    throw new SmotekitError('INVALID_TABLE', 'writeTable takes a path, then a table with rows and columns.');
  }
  for (const column of table.columns) {
    const cells = (column.type === 'text' ? column.codes : column.values)?.length;
    if (cells === table.rows) continue;
    const message = `Column ${show(column.name)} has ${cells ?? 'no'} cells, but the table has ${table.rows} rows.`;
    throw new SmotekitError('INVALID_TABLE', `${message} Give each column one cell a row.`);
  }
}
