import { afterEach, expect, test, vi } from 'vitest';
import { runBlocks } from '../../src/compute/pool.js';
import { sharedArray } from '../../src/compute/shared-memory.js';

afterEach(() => void vi.restoreAllMocks());

/** A task whose workers run `onWorker`. The calling thread holds its first block until a worker has shown up. */
function taskWith(name, onWorker) {
  const source = `var task = { start: (input) => {
    const arrive = () => { Atomics.store(input.arrived, 0, 1); Atomics.notify(input.arrived, 0); };
    ${onWorker}
  } }`;
  const start = (input) => (block) => {
    Atomics.wait(input.arrived, 0, 0, 60_000);
    Atomics.add(input.runs, block, 1);
  };
  return { name, source, start };
}

const newInput = () => ({ arrived: sharedArray(Int32Array, 1), runs: sharedArray(Int32Array, 50) });
const once = Array(50).fill(1);

test('each block runs once, whichever thread takes it', () => {
  const input = newInput();
  const task = taskWith('works', 'return (block) => { Atomics.add(input.runs, block, 1); arrive(); };');
  runBlocks(task, input, 50, { threads: 2 });
  expect([input.arrived[0], ...input.runs]).toEqual([1, ...once]);
});

test("an error in a worker's block is the caller's error", () => {
  const task = taskWith('throws', 'return () => { arrive(); throw Error(); };');
  expect(() => runBlocks(task, newInput(), 50, { threads: 2 })).toThrow(
    expect.objectContaining({ code: 'WORKER_FAILED' }),
  );
});

test('a worker that dies holding a block is an error, not a hang', () => {
  const task = taskWith('dies', 'return () => { arrive(); process.exit(1); };');
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 5e3 + now));
  // The pool's naps between looks at the clock pass at once too. The task's own wait stays real.
  const input = newInput();
  const { wait } = Atomics;
  vi.spyOn(Atomics, 'wait').mockImplementation((...args) => (args[0] === input.arrived ? wait(...args) : 'timed-out'));
  expect(() => runBlocks(task, input, 50, { threads: 2 })).toThrow(/stopped answering/);
});

test('the share of a worker that dies before it takes a block is done by the caller', () => {
  const input = newInput();
  runBlocks(taskWith('never starts', 'arrive(); process.exit(1);'), input, 50, { threads: 2 });
  expect([input.arrived[0], ...input.runs]).toEqual([1, ...once]);
});
