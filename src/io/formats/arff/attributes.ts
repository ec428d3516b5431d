import { isWhole, kindOf, numberText } from '../../../table/declared.js';
import { cellAt, type Column, type Table } from '../../../table/table.js';
import { textOrNull } from '../../../table/typed-cells.js';
import type { Attribute } from './header.js';
import type { ArffColumn } from './read.js';
import { quote, quoteName } from './values.js';

/** Text with no more distinct values than this is categories, however few the rows. */
const FEW_CATEGORIES = 20;
const DATE_PATTERNS = [
  ['yyyy-MM-dd', /^\d{4}-\d\d-\d\d$/],
  ["yyyy-MM-dd'T'HH:mm:ss", /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$/],
] as const;

/** The declaration for a column: the very one that it was read with, if its cells still keep to it. */
export function attributeOf(table: Table, column: Column): Attribute {
  const read = (column.meta as ArffColumn | undefined)?.attribute;
  const { name } = column;
  if (isNumeric(column)) {
    const values =
      column.type === 'number' ? column.values : Float64Array.from(column.values, (cell) => Number(cell ?? NaN));
    const whole = column.type !== 'number' || isWhole(values);
    const range = rangeOf(values);
    const isInRange = !read?.range || !range || (range[0] >= read.range[0] && range[1] <= read.range[1]);
    if ((read?.type === 'real' || (read?.type === 'integer' && whole)) && isInRange) return read;
    return { name, type: whole && read?.type !== 'real' && kindOf(column) !== 'real' ? 'integer' : 'real', range };
  }

  const cells = Array.from({ length: table.rows }, (_, row) => textOrNull(cellAt(column, row))).filter(
    (cell) => cell !== null,
  );
  const isDeclared = column.type === 'text' && column.declared;
  const categories = isDeclared ? column.categories : [...new Set(cells)].sort();
  const known = new Set(read?.categories);
  if (read?.type === 'string' || read?.type === 'date') return read;
  if (read?.categories && categories.every((category) => known.has(category))) return read;
  if (isDeclared) return { name, type: 'nominal', categories };

  const pattern = DATE_PATTERNS.find(([, form]) => categories.every((text) => form.test(text)))?.[0];
  if (pattern && cells.length > 0) return { name, type: 'date', pattern };
  const repeats = categories.length <= Math.max(cells.length / 2, Math.min(FEW_CATEGORIES, cells.length - 1));
  return repeats && cells.length > 0 ? { name, type: 'nominal', categories } : { name, type: 'string' };
}

/** An `@attribute` line. KEEL wants a range on each number, and Weka none. */
export function attributeLine(name: string, attribute: Attribute, column: Column, isKeel: boolean): string {
  const { type, categories, pattern } = attribute;
  const start = `@attribute ${quoteName(name)}`;
  if (categories) return `${start} {${categories.map(quote).join(',')}}`;
  if (type === 'date' && pattern) return `${start} date "${pattern.replace(/["\\]/g, '\\$&')}"`;
  if (type === 'date' || type === 'string') return `${start} ${type}`;
  if (!isKeel) return `${start} numeric`;
  const range = attribute.range ?? (column.type === 'number' ? rangeOf(column.values) : undefined);
  return `${start} ${type}${range ? ` [${range.map(numberText).join(', ')}]` : ''}`;
}

function isNumeric(column: Column): column is Exclude<Column, { type: 'text' }> {
  if (column.type !== 'cell') return column.type === 'number';
  return column.values.every((cell) => cell === null || typeof cell === 'bigint');
}

function rangeOf(values: Float64Array): Attribute['range'] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return least <= greatest ? [least, greatest] : undefined;
}
