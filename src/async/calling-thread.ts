// Asynchronous calls that cannot go to a worker. `#async-calls` is this file in the bundles that leave workers out.
import { yieldToEventLoop } from '../compute/yield-to-event-loop.js';
import type { AsyncOptions } from '../core/contracts.js';
import type { Warning } from '../core/errors.js';
import type { Fittable } from '../core/fit-async.js';
import { watchFit } from '../core/fit-progress.js';
import type { AnyMatrix, Labels } from '../core/types.js';
import type { AsyncResampleOptions, ResampleResult, Sampler } from '../sampling/sampler.js';

const LEFT_OUT = 'This bundle leaves out the worker, which esbuild adds with --conditions=production';

function blocked(why: string): Warning {
  return { code: 'BLOCKED_THREAD', message: `${why}. The work ran on the calling thread, and blocked it.` };
}

/** No timer fires while the thread is blocked, but the progress callback itself may abort. */
function checking(signal?: AbortSignal, onProgress?: (share: number) => void): (share: number) => void {
  return (share) => {
    onProgress?.(share);
    signal?.throwIfAborted();
  };
}

export async function resampleAsync(
  sampler: Sampler,
  X: AnyMatrix,
  y: Labels,
  { signal, onProgress }: AsyncResampleOptions,
  why = LEFT_OUT,
): Promise<ResampleResult<unknown, unknown, unknown>> {
  await yieldToEventLoop(signal);
  const result = sampler.fitResample(X, y, { onProgress: checking(signal, onProgress) });
  return { ...result, warnings: [...result.warnings, blocked(why)] };
}

export async function fitAsync(
  subject: Fittable,
  X: AnyMatrix,
  y: Labels,
  { signal, onProgress, ...fitOptions }: AsyncOptions,
  why = LEFT_OUT,
): Promise<void> {
  await yieldToEventLoop(signal);
  watchFit(checking(signal, onProgress), () => subject.fit(X as never, y as never, fitOptions as never));
  subject.warnings.push(blocked(why));
  onProgress?.(1);
}
