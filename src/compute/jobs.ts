// Runs a NAME.task.ts bundle on worker threads by messages alone: no shared memory, and the calling thread stays free.
import { SmotekitError } from '../core/errors.js';
import type { FromWorker, ToWorker, Work } from './job-worker.js';
import { startThread, type Thread } from './threads.js';
import { yieldToEventLoop } from './yield-to-event-loop.js';

export interface JobTask<Setup, Job, Result> {
  /** `source` of generated/NAME.task.js, whose `serve` export calls `serveJobs`. Null keeps the work on this thread. */
  loadSource: (() => Promise<string>) | null;
  /** The same work for this thread, used where no worker starts. */
  loadWork(): Promise<Work<Setup, Job, Result>>;
}

export interface JobOptions<Job, Result> {
  /** The most workers to start. */
  threads: number;
  signal?: AbortSignal | null;
  /** Jobs with one key go to one worker where they can, so that it can reuse what it prepared for them. */
  affinity?(job: Job): unknown;
  /** Called with what a running job passes to its `report`. */
  onProgress?(share: number, job: Job): void;
  onResult(result: Result, job: Job): void;
}

/** Gives a worker more of its own group, else a group that nobody has begun, else a part of the largest group left. */
function createQueue<Job>(jobs: readonly Job[], affinity: (job: Job) => unknown): (last?: Job) => Job | undefined {
  const groups = new Map<unknown, Job[]>();
  for (const job of jobs) {
    if (!groups.has(affinity(job))) groups.set(affinity(job), []);
    groups.get(affinity(job))!.push(job);
  }
  const fresh = [...groups.values()];
  return (last) => {
    const own = last === undefined ? undefined : groups.get(affinity(last));
    if (own?.length) return own.shift();
    return (fresh.shift() ?? [...groups.values()].reduce((a, b) => (b.length > a.length ? b : a))).shift();
  };
}

export function workerFailed(cause: unknown): SmotekitError {
  const reason = cause instanceof Error ? ` (${cause.message})` : '';
  const message = `A worker thread stopped in the middle of its work${reason}. If memory ran out, use fewer threads.`;
  return new SmotekitError('WORKER_FAILED', message, { cause });
}

/** The error that a worker's message stands for. */
export function jobError({ code, message }: FromWorker & { type: 'error' }): SmotekitError {
  return code ? new SmotekitError(code, message) : workerFailed(Error(message));
}

/** Resolves to false, with nothing done, if no worker came to life. */
function runOnWorkers<Job, Result>(
  source: string,
  setup: unknown,
  jobs: readonly Job[],
  { threads, signal, affinity = (job) => job, onProgress, onResult }: JobOptions<Job, Result>,
): Promise<boolean> {
  const next = createQueue(jobs, affinity);
  const workers = new Set<Thread>();
  const listening = new AbortController();
  let left = jobs.length;

  return new Promise<boolean>((resolve, reject) => {
    const stopWith = (error: unknown): void => {
      listening.abort();
      reject(error);
    };
    const hire = (): void => {
      let job: Job | undefined;
      let ready = false;
      const post = (message: ToWorker): void => thread!.post(message);
      const receive = (message: FromWorker): void => {
        if (message.type === 'progress') return onProgress?.(message.share, job!);
        if (message.type === 'error') throw jobError(message);
        if (message.type === 'ready') {
          ready = true;
          post({ type: 'setup', setup });
        } else {
          onResult(message.result as Result, job!);
          if (--left === 0) return resolve(true);
        }
        job = next(job);
        if (job !== undefined) post({ type: 'job', job });
      };
      const thread = startThread(`${source};task.serve(port)`, {
        onMessage(message: FromWorker) {
          try {
            if (!listening.signal.aborted) receive(message);
          } catch (error) {
            stopWith(error);
          }
        },
        onEnd(cause) {
          workers.delete(thread!);
          if (ready && job !== undefined) stopWith(workerFailed(cause));
          else if (workers.size === 0) resolve(false);
        },
      });
      if (thread) workers.add(thread);
      thread?.keepAlive(true);
    };
    signal?.addEventListener('abort', () => stopWith(signal.reason), { signal: listening.signal });
    for (let i = Math.min(threads, jobs.length); i > 0; i--) hire();
    if (workers.size === 0) resolve(false);
  }).finally(() => {
    listening.abort();
    for (const worker of workers) worker.stop();
  });
}

/**
 * Runs every job once, in any order, and stops its workers. `setup` is copied to each worker once. Rejects with the
 * signal's reason on abort, with the job's own `SmotekitError`, or with `WORKER_FAILED` if a worker dies holding a job.
 */
export async function runJobs<Setup, Job, Result>(
  task: JobTask<Setup, Job, Result>,
  setup: Setup,
  jobs: readonly Job[],
  options: JobOptions<Job, Result>,
): Promise<void> {
  const { signal, onProgress, onResult } = options;
  const source = jobs.length > 0 && (await task.loadSource?.());
  signal?.throwIfAborted();
  if (jobs.length === 0 || (source && (await runOnWorkers(source, setup, jobs, options)))) return;

  const run = (await task.loadWork())(setup);
  for (const job of jobs) {
    await yieldToEventLoop(signal);
    onResult(
      run(job, (share) => onProgress?.(share, job)),
      job,
    );
  }
}
