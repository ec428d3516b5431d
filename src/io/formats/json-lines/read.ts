import { show, SmotekitError } from '../../../core/errors.js';
import { uniqueNames } from '../../../table/columns.js';
import type { Kind } from '../../../table/declared.js';
import type { Table, TableCell } from '../../../table/table.js';
import { exactNumber, looseColumn } from '../../../table/typed-cells.js';
import type { ReadOptions } from '../../format.js';
import { badLine, readLines, type TextForm } from '../lines.js';
import { checkHeap, checkTableSize } from '../refusals.js';

/** What a table keeps of a JSON Lines file. */
export interface JsonLinesSource {
  /** Each row as it was written. */
  records: string[];
  /** The file's keys, and the names of their columns. */
  keys: string[];
  names: string[];
  form: TextForm;
}

/** The values found so far for one key. */
interface KeyColumn {
  position: number;
  /** The records that have it, and its cell in each. */
  rows: number[];
  cells: TableCell[];
  kind?: Kind;
  /** How many records end with it. */
  timesLast: number;
}

/** The heap needed for each byte of a file: measured on rows of numbers, and rounded up. */
const HEAP_PER_BYTE = 7;

/** Reads one JSON object a line. The columns are all the keys, in the order that they first appear. */
export function readJsonLines(bytes: Uint8Array, options: ReadOptions): Table {
  checkHeap(HEAP_PER_BYTE * bytes.length);
  const { lines, form, warnings } = readLines(bytes, options);
  const byKey = new Map<string, KeyColumn>();
  const records: string[] = [];
  const lineNumbers: number[] = [];
  for (let line = options.skip ?? 0; line < lines.length; line++) {
    const record = lines[line].trim();
    if (record === '') continue;
    checkObject(record, line + 1);
    addRecord(byKey, record, records.length, line + 1);
    records.push(record);
    lineNumbers.push(line + 1);
    checkTableSize(records.length, byKey.size);
  }
  if (byKey.size === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no JSON object with a key.');

  const keys = [...byKey.keys()];
  const names = uniqueNames(keys);
  const quotesNumbers = ![...byKey.values()].some(({ cells }) => cells.some((cell) => typeof cell === 'number'));
  const columns = [...byKey.values()].map(({ rows, cells, kind }, c) => {
    const all = records.map((): TableCell => null);
    rows.forEach((row, i) => (all[row] = cells[i]));
    return looseColumn(names[c], all, options, { kind, quotesNumbers });
  });
  // A key that only later records have comes last among the columns, and must not be mistaken for the target.
  const usualLast = [...byKey.values()].reduce((best, column) => (column.timesLast >= best.timesLast ? column : best));
  const meta: JsonLinesSource = { records, keys, names, form };
  return {
    rows: records.length,
    columns,
    warnings,
    source: {
      format: 'jsonl',
      meta,
      dialect: { encoding: form.encoding },
      ...(usualLast.position < keys.length - 1 && {
        target: usualLast.position,
        targetReason: 'the last key of most rows',
      }),
      locate: (row) => `line ${lineNumbers[row]}`,
    },
  };
}

function addRecord(byKey: Map<string, KeyColumn>, record: string, row: number, line: number): void {
  let column: KeyColumn | undefined;
  for (const { key, json } of splitFields(record)) {
    column = byKey.get(key);
    if (!column) byKey.set(key, (column = { position: byKey.size, rows: [], cells: [], timesLast: 0 }));
    if (column.rows.at(-1) === row) throw badLine(line, `the key ${show(key)} appears twice. Remove or rename one`);
    column.rows.push(row);
    const cell = cellOf(json);
    if (json[0] === '{' || json[0] === '[') column.kind = 'json';
    else if (!column.kind && typeof cell === 'number' && /[.e]/i.test(json)) column.kind = 'real';
    column.cells.push(cell);
  }
  if (column) column.timesLast++;
}

function cellOf(json: string): TableCell {
  if (json[0] === '"') return unquote(json);
  if (json[0] === '{' || json[0] === '[') return json;
  if (json === 'null' || json === 'NaN') return null;
  return json === 'true' || json === 'false' ? json === 'true' : exactNumber(json);
}

function checkObject(record: string, line: number): void {
  if (record[0] !== '{') {
    const remedy =
      record[0] === '[' ? 'Write one object a line, with no array around them' : 'Correct it, or use --skip';
    throw badLine(line, `${show(record)} is not a JSON object. ${remedy}`);
  }
  // Python writes NaN and Infinity, which JSON lacks. Replacing them inside a string too leaves that string valid.
  const strict = record.replace(/(?<=[:,[]\s?)(?:NaN|-?Infinity)/g, 'null');
  try {
    JSON.parse(strict);
  } catch (cause) {
    const position = /position (\d+)/.exec((cause as Error).message)?.[1];
    const near =
      position === undefined ? record : strict.slice(Math.max(0, Number(position) - 25), Number(position) + 25);
    throw badLine(line, `the JSON is not valid near ${show(near)}. Each line must hold one whole object`);
  }
}

/** A member of an object, with its value as written: `JSON.parse` rounds a 19-digit ID and reorders keys like "2". */
interface JsonField {
  key: string;
  json: string;
}

const QUOTE = 34;
const BACKSLASH = 92;

/** The members of `object`, in order. It must be the text of a valid JSON object. */
function splitFields(object: string): JsonField[] {
  const fields: JsonField[] = [];
  for (let at = object.indexOf('"'); at >= 0; at = object.indexOf('"', at)) {
    const keyEnd = endOfString(object, at);
    const start = object.indexOf(':', keyEnd) + 1;
    const key = unquote(object.slice(at, keyEnd));
    at = endOfValue(object, start);
    fields.push({ key, json: object.slice(start, at).trim() });
  }
  return fields;
}

/** The text that a valid JSON string stands for. */
function unquote(json: string): string {
  return json.includes('\\') ? JSON.parse(json) : json.slice(1, -1);
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (text.charCodeAt(at) !== QUOTE) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  return at + 1;
}

function endOfValue(text: string, start: number): number {
  for (let at = start, depth = 0; ; at++) {
    const mark = text[at];
    if (mark === '"') at = endOfString(text, at) - 1;
    else if (mark === '{' || mark === '[') depth++;
    else if (depth === 0 && (mark === ',' || mark === '}')) return at;
    else if (mark === '}' || mark === ']') depth--;
  }
}
