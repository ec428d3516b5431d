import { serializeTable, parseTable } from '../../../src/io/codec.js';
import { cellAt } from '../../../src/table/table.js';

export const read = (content, format, options = {}) => parseTable(Buffer.from(content), `file.${format}`, options);

export async function write(table, format) {
  const parts = [];
  for await (const part of await serializeTable(table, `file.${format}`)) parts.push(Buffer.from(part));
  return Buffer.concat(parts);
}

/** The cells of a table, by column name. */
export const cellsOf = (table) =>
  Object.fromEntries(
    table.columns.map((column) => [column.name, Array.from({ length: table.rows }, (_, row) => cellAt(column, row))]),
  );

export const codesOf = (table) => table.warnings.map(({ code }) => code);

/** Some rows of a table. Those from `firstNew` on count as new rows, which no writer can copy from the file. */
export function takeRows(table, rows, firstNew = rows.length) {
  const columns = table.columns.map((column) => {
    if (column.type === 'text') return { ...column, codes: Int32Array.from(rows, (row) => column.codes[row]) };
    const values = rows.map((row) => column.values[row]);
    return { ...column, values: column.type === 'number' ? Float64Array.from(values) : values };
  });
  const sourceRows = Int32Array.from(rows, (row, i) => (i < firstNew ? row : -1));
  return { ...table, rows: rows.length, columns, sourceRows };
}
