// The protocol between the calling thread and the pool's workers: a few counters in shared memory.

/**
 * The `start` export of a NAME.task.ts file. Each thread calls it once a job, then calls the result for each block that
 * it takes. `slot` is below the job's thread count and differs between threads, for scratch space. `start` itself must
 * not write to shared memory: a slow worker may get to it after the job has ended.
 */
export type StartTask<Input> = (input: Input, slot: number) => (block: number) => void;

/** A job, as a worker receives it. */
export interface BlockJob {
  name: string;
  /** Sent only the first time that a worker meets the task. */
  source: string | undefined;
  input: unknown;
  blocks: number;
  slot: number;
  counters: Int32Array;
}

export const NEXT = 0;
export const DONE = 1;
export const FAILED = 2;
export const COUNTERS = 3;
