import { zipSync } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { show, SmotekitError, type Warning } from '../../../core/errors.js';
import { exactNumber } from '../../../table/typed-cells.js';
import { from1904, numberFormats } from './cell-formats.js';
import { attributesOf, prepareSheet } from './sheet-xml.js';
import { listZip } from './zip.js';

/** A cell of a sheet. A formula is its saved result. */
export type SheetCell = string | number | bigint | boolean | Date | null;

export interface Sheet {
  name: string;
  /** From row 1 and column A. */
  rows: SheetCell[][];
  /** The number format of each column that has one. */
  formats: (string | undefined)[];
  warnings: Warning[];
}

interface SheetEntry {
  name: string;
  path: string;
  isHidden: boolean;
}

/** A part is parsed as one string, and V8's strings end at 512 MiB. */
const MAX_PART_BYTES = 500 * 2 ** 20;
const WORKBOOK = 'xl/workbook.xml';
const RELATIONS = 'xl/_rels/workbook.xml.rels';

/** The sheet that `wanted` names or numbers, or else the first visible one with any cells. */
export async function readSheet(bytes: Uint8Array, wanted: string | undefined): Promise<Sheet> {
  checkIsZip(bytes);
  const entries = listZip(bytes);
  const part = (path: string): string => {
    const entry = entries.get(path);
    if (!entry) throw new Error(`it has no ${path}`);
    if (entry.size <= MAX_PART_BYTES) return entry.read().toString();
    throw new SmotekitError(
      'LIMIT_EXCEEDED',
      'A part of the workbook unpacks to over the limit of 500 MiB. Save it as CSV.',
    );
  };
  // The library knows the 1904 calendar only by "1", and LibreOffice writes "true".
  const workbook = part(WORKBOOK).replace('date1904="true"', 'date1904="1"');
  const relations = part(RELATIONS);
  const links = attributesOf(relations, 'Relationship').map(({ Id, Type = '', Target = '' }) => ({
    id: Id,
    kind: Type.slice(Type.lastIndexOf('/') + 1),
    path: Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`,
  }));
  const sheets = attributesOf(workbook, 'sheet').flatMap(({ name = '', id, state = 'visible' }, position) => {
    const path = links.find((link) => link.id === id && link.kind === 'worksheet')?.path;
    return path ? [{ name, path, isHidden: state !== 'visible', number: position + 1 }] : [];
  });

  // A large sheet surely has cells, so only small ones are unpacked to check.
  const hasCells = ({ path }: SheetEntry): boolean =>
    (entries.get(path)?.size ?? 0) > 1 << 20 || /<(?:\w+:)?(?:v|is)>/.test(part(path));
  const candidates = wanted === undefined ? sheets.filter((sheet) => !sheet.isHidden && hasCells(sheet)) : [];
  const sheet = wanted === undefined ? candidates.at(0) : findSheet(sheets, wanted);
  if (!sheet) throw new SmotekitError('EMPTY_TABLE', 'No visible sheet of the workbook has any cells.');

  const { xml, styles, warnings } = prepareSheet(part(sheet.path));
  if (candidates.length > 1) {
    const others = show(candidates.slice(1).map(({ name }) => name));
    const message = `Only the sheet ${show(sheet.name)} is read and written. For one of ${others}, give --sheet.`;
    warnings.unshift({ code: 'OTHER_SHEETS', message });
  }
  // The library gets only the parts that it needs, each checked.
  const shared = links.filter(({ kind, path }) => (kind === 'styles' || kind === 'sharedStrings') && entries.has(path));
  const parts = [
    [WORKBOOK, workbook],
    [RELATIONS, relations],
    [sheet.path, xml],
    ...shared.map(({ path }) => [path, part(path)]),
  ];
  const archive = zipSync(Object.fromEntries(parts.map(([path, text]) => [path, Buffer.from(text)])), { level: 0 });
  const options = { sheets: [sheet.number], trim: false, parseNumber };
  const [{ data }] = await readXlsxFile(new Blob([archive as Uint8Array<ArrayBuffer>]), options);
  let rows = data as SheetCell[][];
  if (workbook.includes('date1904="1"'))
    rows = rows.map((row) => row.map((cell) => (cell instanceof Date ? from1904(cell) : cell)));
  const stylesPath = shared.find(({ kind }) => kind === 'styles')?.path;
  const formats = numberFormats(stylesPath ? part(stylesPath) : '');
  return { name: sheet.name, rows, formats: styles.map((style) => formats[style]), warnings };
}

function checkIsZip(bytes: Uint8Array): void {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) return;
  const message =
    bytes[0] === 0xd0 && bytes[1] === 0xcf
      ? 'The workbook has a password, or is in the old .xls format. Save it as a plain .xlsx.'
      : 'The file is not an xlsx workbook. Give it the extension of its real format.';
  throw new SmotekitError('UNSUPPORTED_FILE', message);
}

function findSheet<T extends SheetEntry>(sheets: T[], wanted: string): T {
  const fold = (name: string): string => name.trim().toLowerCase();
  const sheet = sheets.find(({ name }) => fold(name) === fold(String(wanted))) ?? sheets[Number(wanted) - 1];
  if (sheet) return sheet;
  const names = show(sheets.map(({ name }) => name));
  throw new SmotekitError(
    'INVALID_OPTION',
    `--sheet: there is no sheet ${show(wanted)}. Give a position, or one of ${names}.`,
  );
}

function parseNumber(digits: string): number | bigint {
  const value = exactNumber(digits);
  if (Number.isNaN(value)) throw new Error(`a number is written as ${show(digits)}`);
  return value;
}
