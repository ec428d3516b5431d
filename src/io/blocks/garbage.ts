import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The clock is cheap to read, and the size of the process is not. */
const CHECK_EVERY_MS = 2;

/**
 * Gives a function to call often, which collects garbage whenever the process has grown by `slack` bytes. V8 knows
 * nothing of our limit, and does not count shared memory at all.
 */
export function garbageWatch(slack: number): () => void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  let lowest = process.memoryUsage.rss();
  let nextCheck = 0;
  return () => {
    if (performance.now() < nextCheck) return;
    const size = process.memoryUsage.rss();
    lowest = Math.min(lowest, size);
    if (size > lowest + slack) {
      collect();
      lowest = process.memoryUsage.rss();
    }
    nextCheck = performance.now() + CHECK_EVERY_MS;
  };
}
