import { show } from '../../../core/errors.js';
import { ArffFault, LineScanner, type Value } from './values.js';

/** One line of data. A sparse row has the values at `positions` alone. */
export interface Row {
  values: Value[];
  positions?: number[];
  weight?: string;
}

/** Reads a line below `@data`, of a table `width` wide. */
export function readRow(line: string, width: number): Row {
  const scanner = new LineScanner(line);
  if (scanner.take('{')) return readSparse(scanner, width);

  let row = readDense(line, false);
  // Weka parts values at spaces too, but other programs leave a value such as New York unquoted.
  if (row.values.length < width && !line.includes(',')) row = readDense(line, true);
  if (row.values.length === width - 1 && /,\s*$/.test(line) && row.weight === undefined) row.values.push(null);
  if (row.values.length !== width) {
    const remedy = row.values.length < width ? 'Write ? for a missing value' : 'Quote a value that holds a comma';
    throw new ArffFault(`the row has ${row.values.length} values, but the header declares ${width}. ${remedy}`);
  }
  return row;
}

function readDense(line: string, bySpaces: boolean): Row {
  const weighted = line.includes('{') ? /[,\s]\{\s*([\d.e+-]+)\s*\}\s*$/i.exec(line) : null;
  const values = new LineScanner(weighted ? line.slice(0, weighted.index) : line).list('', bySpaces);
  return { values, weight: weighted?.[1] };
}

function readSparse(scanner: LineScanner, width: number): Row {
  const values: Value[] = [];
  const positions: number[] = [];
  while (!scanner.take('}')) {
    if (scanner.peek() === '') throw new ArffFault('a closing } is missing');
    const digits = scanner.value(' ,}') ?? '';
    if (!/^\d+$/.test(digits) || Number(digits) >= width) {
      throw new ArffFault(`${show(digits)} is not the position of an attribute. Give one from 0 to ${width - 1}`);
    }
    if (scanner.peek() === ',' || scanner.peek() === '}') throw new ArffFault(`position ${digits} has no value`);
    positions.push(Number(digits));
    values.push(scanner.value(',}'));
    scanner.take(',');
  }
  if (new Set(positions).size < positions.length) throw new ArffFault('the row gives one position twice');
  scanner.take(',');
  const weight = scanner.take('{') ? (scanner.list('}', false)[0] ?? undefined) : undefined;
  if (scanner.peek() !== '') throw new ArffFault('text follows the closing }');
  return { values, positions, weight };
}
