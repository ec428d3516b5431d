import { serializeTable, parseTable } from '../../src/io/codec.js';
import { cellAt } from '../../src/table/table.js';

export const read = (text, options = {}, name = 'data.csv') =>
  parseTable(typeof text === 'string' ? new TextEncoder().encode(text) : text, name, options);

export const rowsOf = (table) =>
  Array.from({ length: table.rows }, (_, row) => table.columns.map((column) => cellAt(column, row)));

export const namesOf = (table) => table.columns.map(({ name }) => name);

export async function written(table, name = 'out.csv', options = {}) {
  const parts = [];
  for await (const chunk of await serializeTable(table, name, options)) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
}
