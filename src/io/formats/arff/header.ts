import { show, SmotekitError } from '../../../core/errors.js';
import { checkColumnCount } from '../../../table/limits.js';
import { badLine } from '../lines.js';
import { ArffFault, LineScanner } from './values.js';

/** One `@attribute` of a header. */
export interface Attribute {
  name: string;
  type: 'integer' | 'real' | 'nominal' | 'string' | 'date';
  categories?: string[];
  /** KEEL's `[least, greatest]`. */
  range?: [number, number];
  /** A date's pattern, in Java's notation. */
  pattern?: string;
  /** Its lines in the file, from 0: the first, and the one after the last. */
  lines?: [number, number];
}

/** All that comes before the rows. */
export interface Header {
  relation: string;
  attributes: Attribute[];
  /** KEEL's `@inputs` and `@outputs`, as positions. */
  inputs?: number[];
  outputs?: number[];
  /** The line of `@data`, from 0. */
  dataLine: number;
}

/** Runs `read`, and gives a fault in the grammar its line, counted from 0. */
export function onLine<T>(line: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof ArffFault ? badLine(line + 1, error.message) : error;
  }
}

/** Reads the header of ARFF, or of KEEL's dialect of it, from line `start`. */
export function readHeader(lines: string[], start: number): Header {
  const header: Header = { relation: '', attributes: [], dataLine: -1 };
  for (let line = start; line < lines.length;) {
    const first = line;
    let text = lines[line++];
    // A long list of categories may go on over several lines.
    if (/^\s*@attribute[^{}'"%]*\{[^}]*$/i.test(text) || /^\s*@attribute\s+(['"]).*?\1\s*\{[^}]*$/i.test(text)) {
      for (let isClosed = false; !isClosed && line < lines.length && !/^\s*@/.test(lines[line]); line++) {
        if (/^\s*%/.test(lines[line])) continue;
        text += ` ${lines[line]}`;
        isClosed = lines[line].includes('}');
      }
    }
    const isData = onLine(first, () => readDeclaration(new LineScanner(text), header, [first, line]));
    if (isData) return { ...header, dataLine: first };
  }
  if (header.attributes.length === 0) throw new SmotekitError('EMPTY_TABLE', 'The file has no @attribute lines.');
  throw badLine(lines.length, 'the file ends with no @data line. It may be cut short');
}

/** Adds one line to `header`, and says whether it was `@data`. */
function readDeclaration(scanner: LineScanner, header: Header, lines: [number, number]): boolean {
  if (scanner.peek() === '') return false;
  const keyword = scanner.value(' ') ?? '';
  switch (keyword.toLowerCase()) {
    case '@relation':
      header.relation = scanner.value('') ?? '';
      return false;
    case '@attribute':
      checkColumnCount(header.attributes.push({ ...readAttribute(scanner), lines }));
      return false;
    case '@input':
    case '@inputs':
      header.inputs = readPositions(scanner, header.attributes);
      return false;
    case '@output':
    case '@outputs':
      header.outputs = readPositions(scanner, header.attributes);
      return false;
    case '@data':
      if (header.attributes.length === 0) throw new ArffFault('@data comes before any @attribute');
      if (scanner.peek() !== '') throw new ArffFault('text follows @data. Start the rows on the next line');
      return true;
    default:
      throw new ArffFault(
        `expected @relation, @attribute or @data, but found ${show(keyword)}. Start a comment with %, or use --skip`,
      );
  }
}

function readAttribute(scanner: LineScanner): Attribute {
  const name = scanner.value(' {') ?? '';
  if (scanner.take('{')) {
    const categories = scanner.list('}', false).filter((category) => category !== null);
    return { name, type: 'nominal', categories };
  }
  const type = scanner.value(' [')?.toLowerCase() ?? '';
  if (type === 'string') return { name, type };
  if (type === 'date') return { name, type, pattern: scanner.value('') ?? undefined };
  if (type === 'relational') throw new ArffFault(`${show(name)} is relational: its cells are tables. Flatten it first`);
  if (type !== 'numeric' && type !== 'real' && type !== 'integer') {
    throw new ArffFault(
      `${show(name)} has the type ${show(type)}. Use numeric, integer, real, string, date or {categories}, ` +
        'and quote a name that has spaces',
    );
  }
  const bounds = scanner.take('[') ? scanner.list(']', true).map(Number) : [];
  const range: Attribute['range'] = bounds.length === 2 ? [bounds[0], bounds[1]] : undefined;
  return { name, type: type === 'integer' ? type : 'real', range };
}

function readPositions(scanner: LineScanner, attributes: Attribute[]): number[] {
  const positions = new Map(attributes.map(({ name }, position) => [name.toLowerCase(), position]));
  attributes.forEach(({ name }, position) => positions.set(name, position));
  return scanner.list('', true).map((name) => {
    const position = positions.get(name ?? '') ?? positions.get(name?.toLowerCase() ?? '');
    if (position === undefined) throw new ArffFault(`${show(name)} is not declared by an @attribute above`);
    return position;
  });
}
