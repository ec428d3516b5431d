// The worker's side of fitResampleAsync and fitAsync.
import { serveJobs } from '../compute/job-worker.js';
import { limitThreads, startHelpers } from '../compute/pool.js';
import type { ThreadPort } from '../compute/threads.js';
import type { Classifier } from '../core/contracts.js';
import { watchFit } from '../core/fit-progress.js';
import type { Labels, NumericMatrix } from '../core/types.js';
import { Model } from '../models/model.js';
import { Sampler } from '../sampling/sampler.js';
import { asDense } from './matrices.js';
import { Packer, type Packed, unpack } from './packing.js';
import { atOnce } from './slices.js';

/** One call, packed. */
export interface Call {
  /** A sampler to resample with, or a model to fit. */
  subject: Packed;
  X: Packed;
  y: Packed;
  fitOptions: Packed;
  reportsProgress: boolean;
  /** This call's share of the cores. */
  threads: number;
  /** Whether there is enough data that helper threads are worth waiting for. */
  isLarge: boolean;
}

export interface Reply {
  packed: Packed;
  buffers: ArrayBuffer[];
}

const open = <Value>(packed: Packed): Value => atOnce(unpack(packed)) as Value;

function work(call: Call, onProgress?: (share: number) => void): object {
  const subject = open<Sampler | Classifier>(call.subject);
  // What a transformer gives depends on the kind of X, so a pipeline gets rows as rows.
  const readsAnyKind = subject instanceof Sampler || subject instanceof Model;
  const X = (readsAnyKind && asDense(call.X)) || open<NumericMatrix>(call.X);
  const y = open<Labels>(call.y);
  if (subject instanceof Sampler) return subject.fitResample(X, y, { onProgress });
  watchFit(onProgress, () => subject.fit(X, y, open(call.fitOptions)));
  return subject;
}

async function answer(call: Call, report: (share: number) => void): Promise<Reply> {
  limitThreads(call.threads);
  if (call.isLarge) await startHelpers();
  const result = work(call, call.reportsProgress ? report : undefined);
  const packer = new Packer({ ownsArrays: true });
  return { packed: atOnce(packer.pack(result, true)), buffers: [...packer.buffers] };
}

export function serve(port: ThreadPort): void {
  serveJobs<undefined, Call, Reply>(
    port,
    () => answer,
    ({ buffers }) => buffers,
  );
}
