// The workers that asynchronous calls take turns on. They stay a while between calls, since starting one is slow.
import type { FromWorker, ToWorker } from '../compute/job-worker.js';
import { jobError, workerFailed } from '../compute/jobs.js';
import { availableCores, startThread, type Thread } from '../compute/threads.js';
import { source } from '../generated/async.task.js';
import type { Call, Reply } from './async.task.js';
import { Unsendable } from './packing.js';

const IDLE_MS = 5000;

type Signal = AbortSignal | null | undefined;

/** One worker thread, which runs one call at a time. */
export class CrewMember {
  private readonly thread: Thread | undefined;
  private state: 'new' | 'free' | 'busy' | 'ended' = 'new';
  private waiter: { onMessage(message: FromWorker): void; onEnd(cause: unknown): void } | undefined;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.thread = startThread(`${source};task.serve(port)`, {
      onMessage: (message: FromWorker) => this.waiter?.onMessage(message),
      onEnd: (cause) => {
        this.waiter?.onEnd(cause);
        this.stop();
      },
    });
  }

  /** Makes the worker ready for a call. */
  async wake(signal: Signal): Promise<void> {
    clearTimeout(this.idleTimer);
    this.thread?.keepAlive(true);
    if (this.state !== 'new') return;
    const refusal = new Unsendable('No worker thread can start here');
    if (!this.thread) throw refusal;
    await this.reply(signal, () => refusal);
    this.thread.post({ type: 'setup', setup: undefined } satisfies ToWorker);
  }

  /** Runs a call, and hands `buffers` over with it. */
  async run(job: Call, buffers: ArrayBuffer[], signal: Signal, onProgress?: (share: number) => void): Promise<Reply> {
    if (this.state === 'ended') throw workerFailed(undefined);
    this.thread!.post({ type: 'job', job } satisfies ToWorker, buffers);
    const message = await this.reply(signal, workerFailed, onProgress);
    if (message.type === 'error') throw jobError(message);
    return (message as { result: Reply }).result;
  }

  /** Keeps the worker for the next call. One that is still at work is stopped, which is how an abort takes effect. */
  rest(): void {
    if (this.state !== 'free') return this.stop();
    this.thread!.keepAlive(false);
    this.idleTimer = setTimeout(() => this.stop(), IDLE_MS);
    this.idleTimer.unref?.();
    resting.push(this);
  }

  private stop(): void {
    this.state = 'ended';
    this.thread?.stop();
    resting = resting.filter((member) => member !== this);
  }

  /** The next message that is not progress. */
  private reply(
    signal: Signal,
    failure: (cause: unknown) => Error,
    onProgress?: (share: number) => void,
  ): Promise<FromWorker> {
    this.state = 'busy';
    return untilAborted<FromWorker>(signal, (resolve, reject) => {
      this.waiter = {
        onEnd: (cause) => reject(failure(cause)),
        onMessage: (message) => {
          try {
            if (message.type === 'progress') return onProgress?.(message.share);
            this.state = 'free';
            resolve(message);
          } catch (error) {
            reject(error);
          }
        },
      };
      return () => (this.waiter = undefined);
    });
  }
}

let resting: CrewMember[] = [];
let running = 0;
const waiting = new Set<() => void>();

/** A promise that an abort rejects. `start` returns what to undo at the moment that it settles, either way. */
function untilAborted<Value>(
  signal: Signal,
  start: (resolve: (value: Value) => void, reject: (error: unknown) => void) => () => void,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const settling =
      <Outcome>(settle: (outcome: Outcome) => void) =>
      (outcome: Outcome): void => {
        signal?.removeEventListener('abort', abort);
        undo();
        settle(outcome);
      };
    const abort = (): void => settling(reject)(signal!.reason);
    const undo = start(settling(resolve), settling(reject));
    signal?.addEventListener('abort', abort);
  });
}

/**
 * Lends `use` a worker, and says how many threads it may use. Calls beyond one for each core wait in line. Even one
 * core runs two, so that a long call does not hold up all others.
 */
export async function withWorker<Result>(
  signal: Signal,
  use: (worker: CrewMember, threads: () => number) => Promise<Result>,
): Promise<Result> {
  const cores = availableCores();
  if (running < Math.max(2, cores)) running++;
  else {
    await untilAborted<void>(signal, (admit) => {
      waiting.add(admit);
      return () => waiting.delete(admit);
    });
  }
  const worker = resting.pop() ?? new CrewMember();
  try {
    await worker.wake(signal);
    return await use(worker, () => Math.max(1, Math.floor(cores / running)));
  } finally {
    worker.rest();
    // The place goes straight to the next in line, so that no newcomer can take it first.
    const [admitNext] = waiting;
    if (admitNext) admitNext();
    else running--;
  }
}
