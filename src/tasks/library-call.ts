// The library as a front end: it checks a program's options, and runs a task without blocking or printing.
import { yieldToEventLoop } from '../compute/yield-to-event-loop.js';
import type { AsyncOptions } from '../core/contracts.js';
import { invalidOption, show, type Warning } from '../core/errors.js';
import { type OptionSpecs, resolveOptions } from '../core/options.js';
import { resolveSeed } from '../core/random.js';
import { numbersAmong } from '../table/missing-values.js';
import { type AnyRecord, isTable, listRecords, readRecords } from '../table/records.js';
import { checkColumnLengths, type Table } from '../table/table.js';
import { errorInLibraryTerms, warningsInLibraryTerms } from './library-terms.js';
import type { SamplingOptions, TableOptions } from './options.js';
import { isAuto } from './settings.js';
import type { Stage, TableInput, TaskContext } from './task.js';

/** One share for the whole call, which never falls. Each stage has an equal part of it. */
function stagedProgress(stages: readonly Stage[], { onProgress, signal }: AsyncOptions): TaskContext['stage'] {
  let done = 0;
  return (stage) => (share) => {
    const now = (stages.indexOf(stage) + share) / stages.length;
    if (now > done && now < 1) onProgress?.((done = now));
    signal?.throwIfAborted();
  };
}

/** Runs a task for a program. `stages` are those of the task, in order, without the choice of a sampler. */
export async function callTask<Options extends TableOptions, Result extends { warnings: Warning[] }>(
  { name, specs, stages }: { name: string; specs: OptionSpecs; stages: readonly Stage[] },
  given: Options | undefined,
  task: (options: Options, context: TaskContext) => Promise<Result>,
): Promise<Result> {
  const isRecord = typeof given === 'object' && given !== null && !Array.isArray(given);
  const set = isRecord ? Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null)) : given;
  const options = resolveOptions(name, specs, set) as Options & SamplingOptions<AnyRecord>;
  if (typeof options.randomState === 'function') options.randomState = resolveSeed(options.randomState);
  const { signal, onProgress } = options;
  try {
    await yieldToEventLoop(signal);
    onProgress?.(0);
    const stage = stagedProgress(isAuto(options) ? ['choosing', ...stages] : stages, options);
    const result = await task(options, { offThread: true, signal, stage });
    onProgress?.(1);
    result.warnings = warningsInLibraryTerms(result.warnings);
    return result;
  } catch (error) {
    throw errorInLibraryTerms(error);
  }
}

/** A table that was read already cannot be typed again, so it must hold none of the spellings. */
function withSpellings(table: Table, na: readonly string[] | undefined): Table {
  if (!na) return table;
  for (const column of table.columns) {
    const cells: readonly unknown[] = column.type === 'text' ? column.categories : (column.values as unknown[]);
    const left = na.find((word) =>
      cells.includes(column.type === 'number' ? (numbersAmong([word])[0] ?? Infinity) : word),
    );
    if (left === undefined) continue;
    throw invalidOption(`Column ${show(column.name)} was read with ${show(left)} as a value. Give --na to readTable.`);
  }
  return { ...table, source: { format: '', ...table.source, na: [...new Set([...(table.source?.na ?? []), ...na])] } };
}

/** A program's table, and the records that it was made of if it was. */
export function readTableData(
  data: unknown,
  { na }: TableOptions,
  caller: string,
): { table: Table; records?: AnyRecord[]; keys?: string[] } {
  if (isTable(data)) {
    checkColumnLengths(data);
    return { table: withSpellings(data, na) };
  }
  const records = listRecords(data, caller);
  return { ...readRecords(records, na, numbersAmong(na)), records };
}

export const inputOf = (data: unknown, options: TableOptions, caller: string): TableInput => ({
  read: () => readTableData(data, options, caller).table,
});
