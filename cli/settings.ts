import { camelCase, parseStrategyName, parseValue } from '../src/core/option-text.js';
import type { OptionSpecs } from '../src/core/options.js';
import type { Label } from '../src/core/types.js';
import { labelKey } from '../src/table/target.js';
import { usageError } from './exit.js';
import type { RunFlags, SamplerFlags } from './flags.js';

export { parseValue };

/** The options that `--set option=value` flags give. `k-neighbors` and `k_neighbors` both mean `kNeighbors`. */
export function parseSettings(settings: readonly string[] = [], flag = '--set'): Record<string, unknown> {
  return Object.fromEntries(
    settings.map((setting) => {
      const match = /^([^=]+)=(.*)$/s.exec(setting);
      if (!match) throw usageError(`${flag} takes option=value, not "${setting}".`);
      return [camelCase(match[1].trim()), parseValue(match[2].trim())];
    }),
  );
}

/** The class that typed text means, despite letter case and the quotes that a shell takes away. Else the text. */
export function matchClass(text: string, classes: readonly Label[]): Label {
  const key = (label: Label): string => labelKey(String(label).replace(/^'(.*)'$/, '$1'));
  return classes.find((label) => String(label) === text) ?? classes.find((label) => key(label) === key(text)) ?? text;
}

/** The `samplingStrategy` of `--strategy`: a name, a ratio, `class=count,...`, `class,...` or JSON. */
export function parseStrategy(text: string, classes: readonly Label[] = []): unknown {
  const name = parseStrategyName(text);
  if (name) return name;
  const value = parseValue(text);
  if (typeof value === 'number' || typeof value === 'object') return value;
  const parts = text.split(',').filter((part) => part.trim() !== '');
  const counts = parts.map((part) => /^(.+)[=:]\s*(\d+)\s*$/.exec(part));
  if (counts.every((count) => count !== null)) {
    return new Map(counts.map(([, label, count]) => [matchClass(label.trim(), classes), Number(count)]));
  }
  const listed = parts.map((part) => matchClass(part.trim(), classes));
  // A lone word that is no class is more likely a mistyped name, which the sampler's own error explains.
  return text.includes(',') || classes.includes(listed[0]) ? listed : text;
}

/**
 * The options that the shared flags give a sampler with these specs. `unused` lists the flags that it has no option
 * for. `classes` lets `--strategy` name classes loosely.
 */
export function samplerOptions(
  specs: OptionSpecs,
  flags: SamplerFlags & RunFlags,
  classes?: readonly Label[],
): { options: Record<string, unknown>; unused: string[] } {
  const strategy = flags.strategy === undefined ? undefined : parseStrategy(flags.strategy, classes);
  const wanted: [flag: string, option: string, value: unknown][] = [
    ['--strategy', 'samplingStrategy', strategy],
    ['-k', 'kNeighbors' in specs ? 'kNeighbors' : 'nNeighbors', flags.neighbors],
    ['--scale', 'scale', flags.scale],
    ['--metric', 'metric', flags.metric],
    ['', 'randomState', flags.seed],
    ['', 'threads', flags.threads],
    ['', 'missing', 'allow'],
  ];
  const given = wanted.filter(([, , value]) => value !== undefined);
  return {
    options: Object.fromEntries(given.filter(([, option]) => option in specs).map(([, ...entry]) => entry)),
    unused: given.filter(([flag, option]) => flag && !(option in specs)).map(([flag]) => flag),
  };
}
