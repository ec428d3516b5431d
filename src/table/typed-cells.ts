import { columnFromCells } from './columns.js';
import type { Declared, Kind } from './declared.js';
import { MISSING_WORDS } from './missing-values.js';
import { type DecimalMark, isPlainNumber, readStyled } from './number-styles.js';
import { cellText, type Column, type TableCell } from './table.js';

/** A number from its digits. An integer too long for a double, such as a 19-digit ID, is a bigint. */
export function exactNumber(digits: string): number | bigint {
  const value = Number(digits);
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && /^[+-]?\d+$/.test(digits) ? BigInt(digits) : value;
}

export function isMissingWord(text: string): boolean {
  const word = text.trim();
  return word === '' || MISSING_WORDS.includes(word);
}

/** The column of cells that each carry their own type. Whole numbers beside a bigint become bigints too. */
export function exactColumn(name: string, cells: TableCell[]): Column {
  if (!cells.some((cell) => typeof cell === 'bigint')) return columnFromCells(name, cells);
  const hasFraction = cells.some((cell) => typeof cell === 'number' && !Number.isInteger(cell));
  const alike = (cell: number | bigint): TableCell => (hasFraction ? Number(cell) : BigInt(cell));
  return columnFromCells(
    name,
    cells.map((cell) => (typeof cell === 'number' || typeof cell === 'bigint' ? alike(cell) : cell)),
  );
}

/**
 * The column of a format whose cells each have a type, which people and programs mix: `"NA"` among numbers is a missing value,
 * and `"1.5"` a number. With `handTyped`, text is also trimmed and words for a missing value count in every column, as in a CSV file.
 */
export function looseColumn(
  name: string,
  cells: TableCell[],
  { na = [], decimal }: { na?: readonly string[]; decimal?: DecimalMark },
  { kind, handTyped = false, quotesNumbers = false }: { kind?: Kind; handTyped?: boolean; quotesNumbers?: boolean },
): Column {
  const isMissing = (text: string): boolean => isMissingWord(text) || na.includes(text.trim());
  const asNumber = (text: string): number | undefined => {
    const plain = decimal ? (readStyled(text.trim(), decimal)?.plain ?? '') : text.trim();
    return isPlainNumber(plain) ? Number(plain) : undefined;
  };
  const texts = cells.filter((cell): cell is string => typeof cell === 'string' && !isMissing(cell));
  const hasTyped = cells.some((cell) => cell !== null && typeof cell !== 'string');
  // Whole numbers that are all quoted are codes, unless someone typed them or the file quotes every number.
  const areNumbers =
    texts.length > 0 &&
    texts.every((text) => asNumber(text) !== undefined) &&
    (hasTyped || handTyped || quotesNumbers || texts.some((text) => /[.,]/.test(text)));

  const clean = (text: string): TableCell => {
    if (hasTyped || handTyped || areNumbers ? isMissing(text) : text === '' || na.includes(text)) return null;
    if (areNumbers) return asNumber(text) ?? null;
    return handTyped ? text.trim() : text;
  };
  const column = exactColumn(
    name,
    cells.map((cell) => (typeof cell === 'string' ? clean(cell) : cell)),
  );
  const originals: Declared['originals'] = new Map();
  cells.forEach((original, row) => {
    if (typeof original !== 'string') return;
    const read = column.type === 'text' ? (column.categories[column.codes[row]] ?? null) : column.values[row];
    if (read !== original) originals.set(row, { read: Number.isNaN(read) ? null : read, original });
  });
  const declared: Declared = { declaredKind: areNumbers && !hasTyped ? 'quoted' : kind, originals };
  return { ...column, meta: declared };
}

/** A cell as text, for a column that a format can only hold as text. */
export function textOrNull(cell: TableCell): string | null {
  return cell === null ? null : cellText(cell);
}
