import { DONE, FAILED, type BlockJob, NEXT, type StartTask } from './blocks.js';
import type { ThreadPort } from './threads.js';

const tasks = new Map<string, StartTask<unknown>>();

function work({ name, source, input, blocks, slot, counters }: BlockJob): void {
  if (source) tasks.set(name, new Function(`${source};return task.start`)());
  if (Atomics.load(counters, NEXT) >= blocks) return;
  const run = tasks.get(name)!(input, slot);
  for (let block; (block = Atomics.add(counters, NEXT, 1)) < blocks;) {
    try {
      run(block);
    } catch {
      Atomics.store(counters, FAILED, 1);
    }
    Atomics.add(counters, DONE, 1);
    Atomics.notify(counters, DONE);
  }
}

/** The life of a pool worker. If it dies before it takes a block, the other threads simply do its share. */
export function serve(port: ThreadPort): void {
  port.listen(work);
  port.post('ready');
}
