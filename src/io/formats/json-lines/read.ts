import { show, SmotekitError } from '../../../core/errors.js';
import { uniqueNames } from '../../../table/columns.js';
import type { Kind } from '../../../table/declared.js';
import type { Table, TableCell } from '../../../table/table.js';
import { exactNumber, looseColumn } from '../../../table/typed-cells.js';
import type { ReadOptions } from '../../format.js';
import { badLine, readLines, type TextForm } from '../lines.js';
import { checkHeap, checkTableSize } from '../refusals.js';
import { splitFields, unquote } from './fields.js';

/** What a table keeps of a JSON Lines file. */
export interface JsonLinesSource {
  /** Each row as it was written. */
  records: string[];
  /** The file's keys, and the names of their columns. */
  keys: string[];
  names: string[];
  form: TextForm;
}

interface Member {
  position: number;
  /** The records that have it, and its cell in each. */
  rows: number[];
  cells: TableCell[];
  kind?: Kind;
  /** How many records end with it. */
  timesLast: number;
}

/** Measured on rows of numbers, and rounded up. */
const HEAP_PER_BYTE = 7;

/** Reads one JSON object a line. The columns are all the keys, in the order that they first appear. */
export function readJsonLines(bytes: Uint8Array, options: ReadOptions): Table {
  checkHeap(HEAP_PER_BYTE * bytes.length);
  const { lines, form, warnings } = readLines(bytes, options);
  const members = new Map<string, Member>();
  const records: string[] = [];
  const lineNumbers: number[] = [];
  for (let line = options.skip ?? 0; line < lines.length; line++) {
    const record = lines[line].trim();
    if (record === '') continue;
    checkObject(record, line + 1);
    addRecord(members, record, records.length, line + 1);
    records.push(record);
    lineNumbers.push(line + 1);
    checkTableSize(records.length, members.size);
  }
  if (members.size === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no JSON object with a key.');

  const keys = [...members.keys()];
  const names = uniqueNames(keys);
  const quotesNumbers = ![...members.values()].some(({ cells }) => cells.some((cell) => typeof cell === 'number'));
  const columns = [...members.values()].map(({ rows, cells, kind }, c) => {
    const all = records.map((): TableCell => null);
    rows.forEach((row, i) => (all[row] = cells[i]));
    return looseColumn(names[c], all, options, { kind, quotesNumbers });
  });
  // A key that only later records have comes last among the columns, and must not pass for the target.
  const usualLast = [...members.values()].reduce((best, member) =>
    member.timesLast >= best.timesLast ? member : best,
  );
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

function addRecord(members: Map<string, Member>, record: string, row: number, line: number): void {
  let member: Member | undefined;
  for (const { key, json } of splitFields(record)) {
    member = members.get(key);
    if (!member) members.set(key, (member = { position: members.size, rows: [], cells: [], timesLast: 0 }));
    if (member.rows.at(-1) === row) throw badLine(line, `the key ${show(key)} appears twice. Remove or rename one`);
    member.rows.push(row);
    const cell = cellOf(json);
    if (json[0] === '{' || json[0] === '[') member.kind = 'json';
    else if (!member.kind && typeof cell === 'number' && /[.e]/i.test(json)) member.kind = 'real';
    member.cells.push(cell);
  }
  if (member) member.timesLast++;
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
