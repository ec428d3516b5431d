import type { Recipe, Table } from '../../table/table.js';
import type { Format, WriteOptions } from '../format.js';
import { encodeText } from './encoding.js';
import { delimiterByte, EXTENSION_DELIMITERS } from './layout.js';
import { DelimitedFile, readDelimited } from './read.js';
import { writeAsRead, writeHead, writeValues } from './write.js';

/** The table's own delimiter, unless the options or a change of extension ask for another. */
function chooseDelimiter(table: Table, { format = 'csv', delimiter }: WriteOptions, own: string | undefined): string {
  if (delimiter !== undefined) return String.fromCharCode(delimiterByte(delimiter));
  const from = table.source?.format ?? '';
  if (own && from === format) return own;
  return EXTENSION_DELIMITERS[format] ?? (format === 'csv' && EXTENSION_DELIMITERS[from] ? ',' : (own ?? ','));
}

/** How the table comes from the file's rows, if it does. */
function recipeOf(table: Table, file: DelimitedFile): Recipe | undefined {
  const kept = table.sourceRows;
  if (table.recipe || !kept || kept.includes(-1)) return table.recipe;
  return { kept, bases: new Int32Array(0), edits: [], readEdits: () => {}, added: table.columns.slice(file.columns) };
}

const fileOf = ({ source }: Table): DelimitedFile | undefined =>
  source?.meta instanceof DelimitedFile ? source.meta : undefined;

/** Writes a table. If its rows are not in memory, `parts` has them, as at least one table of the same columns. */
export function writeDelimited(
  table: Table,
  options: WriteOptions,
  parts: Iterable<Table> = [table],
): Iterable<Uint8Array> {
  const file = fileOf(table);
  const own = file && String.fromCharCode(file.layout.delimiter);
  const delimiter = chooseDelimiter(table, options, own);
  const asRead = delimiter === own ? file : undefined;
  const form = asRead
    ? { delimiter, decimal: asRead.decimal, newline: asRead.layout.newline, spelled: true }
    : { delimiter, decimal: '.' as const, newline: '\n', spelled: false };
  const buffers = { out: new Uint8Array(0), values: new Float64Array(0) };
  function* chunks(): Iterable<Uint8Array> {
    let isFirst = true;
    for (const part of parts) {
      const recipe = asRead && recipeOf(part, asRead);
      if (recipe && isFirst) yield* writeHead(asRead, recipe.added);
      if (recipe) yield* writeAsRead(fileOf(part)!, recipe, { ...options, buffers });
      else yield* writeValues(part, { ...form, header: isFirst && (!file || file.layout.names !== undefined) });
      isFirst = false;
    }
  }
  return asRead ? encodeText(chunks(), asRead.text) : chunks();
}

/** CSV, TSV and other delimited text. */
export const delimited: Format = { read: readDelimited, write: writeDelimited };
