import { basename } from 'node:path';
import type { ComparisonInput } from '../../src/compare/run.js';
import { encodeLabels } from '../../src/core/labels.js';
import type { EncodedTable } from '../../src/table/encode.js';
import type { InputFlags } from '../flags.js';
import { describeTarget, inputName, loadDataset } from '../input.js';
import { printSummary, printWarnings } from '../messages.js';
import { matchClass } from '../settings.js';
import { readGroups, trainingInput } from '../training/training-data.js';

export interface SourceFlags extends InputFlags {
  positive?: string;
  group?: string;
  quiet?: boolean;
}

const REPEATED_FLAGS =
  'ignore categorical numeric text group positive format delimiter decimal encoding header skip quotes na sheet';

/** The words with which `smotekit train` reads this file as it was read here. */
function trainArguments(path: string, { table, target }: EncodedTable, flags: SourceFlags): string[] {
  const repeated = REPEATED_FLAGS.split(' ').flatMap((name) =>
    [flags[name as keyof SourceFlags] ?? []].flat().flatMap((value) => {
      if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`;
      return [`--${name}`, String(value)];
    }),
  );
  return [/^-./.test(path) ? `./${path}` : path, '-t', table.columns[target].name, ...repeated];
}

/** Reads one of the files of a benchmark, and prints its target and warnings. */
export async function loadSource(
  path: string,
  allPaths: readonly string[],
  flags: SourceFlags,
): Promise<ComparisonInput> {
  const { group, positive } = flags;
  const isAmbiguous = allPaths.some((other) => other !== path && basename(other) === basename(path));
  const name = isAmbiguous ? path : basename(inputName(path));
  const dataset = await loadDataset(path, { ...flags, ignore: [...(flags.ignore ?? []), ...(group ? [group] : [])] });
  const { X, layout } = trainingInput(dataset);
  const prefix = allPaths.length > 1 ? `${name}: ` : '';
  printSummary([prefix + describeTarget(dataset, flags)], flags);
  printWarnings(
    dataset.warnings.map(({ code, message }) => ({ code, message: prefix + message })),
    flags,
  );

  const { y } = dataset;
  return {
    name,
    X,
    y,
    categoricalFeatures: layout.categorical,
    textFeatures: layout.text,
    positive: positive === undefined ? undefined : matchClass(positive, encodeLabels(y).classes),
    groups: group === undefined ? undefined : readGroups(dataset, group),
    trainArguments: trainArguments(path, dataset, flags),
  };
}
