import fc from 'fast-check';

const WORDS = ['red', 'dark blue', 'a,b', 'x;y', 'p|q', 'say "hi"', 'two\nlines', 'café', '€uro', "it's", 'ta\tb'];
const orGap = (cell) => fc.option(cell, { freq: 8 });
export const tables = fc.array(
  fc.tuple(
    fc.integer({ min: -99_999, max: 9_999_999 }).map((n) => (n + 0.5) / 10),
    orGap(fc.constantFrom(...WORDS)),
    orGap(fc.integer({ min: -5000, max: 5_000_000 })),
    fc.constantFrom('yes', 'no'),
  ),
  { minLength: 3, maxLength: 30 },
);
export const NAMES = ['amount', 'the note', 'count', 'class'];
export const dialects = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|', ' '),
  newline: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf8', 'utf8-bom', 'utf16le', 'utf16be', 'utf16-unmarked', 'cp1252'),
  above: fc.constantFrom('', 'sep', 'Quarterly', '# made by a tool, version 2'),
  gap: fc.constantFrom('', 'NA', '?', 'null', '#N/A', 'NaN'),
  decimalComma: fc.boolean(),
  grouped: fc.boolean(),
  header: fc.boolean(),
  quoteAll: fc.boolean(),
  padded: fc.boolean(),
  blankRows: fc.boolean(),
  lastNewline: fc.boolean(),
});

function encode(text, encoding) {
  if (encoding === 'cp1252') return Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
  if (encoding.startsWith('utf8')) return Buffer.from((encoding === 'utf8' ? '' : '\ufeff') + text);
  const bytes = Buffer.from((encoding === 'utf16-unmarked' ? '' : '\ufeff') + text, 'utf16le');
  return encoding === 'utf16be' ? bytes.swap16() : bytes;
}

export function render(rows, d) {
  const spell = (cell) => {
    if (cell === null) return d.gap || (d.delimiter === ' ' ? 'NA' : '');
    if (typeof cell === 'string') return cell;
    return cell.toLocaleString(d.decimalComma ? 'de-DE' : 'en-US', { useGrouping: d.grouped });
  };
  const quote = (text) =>
    d.quoteAll || text.includes(d.delimiter) || /["\n\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const pad = (text) => (d.padded ? ` ${text}  ` : text);
  const lines = (d.header ? [NAMES, ...rows] : rows).map((row) => row.map(spell).map(quote).map(pad).join(d.delimiter));
  if (d.blankRows) lines.splice(2, 0, '', d.delimiter.repeat(3));
  if (d.above) lines.unshift(d.above === 'sep' ? `sep=${d.delimiter}` : d.above);
  return encode(lines.join(d.newline) + (d.lastNewline ? d.newline : ''), d.encoding);
}
