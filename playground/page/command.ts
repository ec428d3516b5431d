import { quote } from '../../src/compare/train-command.js';
import type { Settings } from '../protocol.js';

const FLAGS: Record<string, string> = {
  samplingStrategy: '--strategy',
  kNeighbors: '-k',
  scale: '--scale',
  metric: '--metric',
};

/** The name of the result. It keeps the input's format, less its compression. */
export function outputName({ source, method }: Settings): string {
  const name = source.file.name.replace(/\.gz$/i, '');
  const [, stem, extension = ''] = /^(.*?)(\.\w+)?$/s.exec(name)!;
  // Browsers and the command line refuse some names, such as .json for JSON Lines, and both must write the same file.
  return `${stem.replace(/[^\p{L}\p{N}_-]+/gu, '_')}-${method}${extension.replace(/^\.json$/i, '.jsonl').replace(/^\.xls$/i, '.txt')}`;
}

/** The command, for a POSIX shell, that writes the rows of these settings. */
export function commandFor(settings: Settings, takesSeed: boolean): string {
  const { source, method, options, seed } = settings;
  const asPath = (name: string): string => (/^[-=]/.test(name) ? `./${name}` : name);
  const words = [
    asPath(source.file.name),
    ...(source.target === undefined ? [] : ['-t', source.target]),
    ...source.roles.flatMap(([column, flag]) => [`--${flag}`, column]),
    ...['-m', method],
    ...Object.entries(options).flatMap(([name, value]) =>
      FLAGS[name] ? [FLAGS[name], `${value}`] : ['--set', `${name}=${value}`],
    ),
    ...(takesSeed ? ['--seed', `${seed}`] : []),
    ...['-o', asPath(outputName(settings))],
  ];
  return `smotekit resample ${words.map(quote).join(' ')}`;
}
