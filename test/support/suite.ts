// A test file that imports this runs twice in CI: small in `npm test`, and in full in `npm run test:thorough`.
// Import it in the test file itself, since that is how vitest.config.ts finds the file.
import { inject } from 'vitest';

export const thorough: boolean = inject('thorough') ?? false;

/** `quick` in `npm test`, and `full` in the thorough suite. */
export const bySuite = <Value>(quick: Value, full: Value) => (thorough ? full : quick);

/** All of the cases in the thorough suite. In `npm test`, every `step`th one, from the one at `offset` modulo `step`. */
export const thinned = <Case>(cases: readonly Case[], step: number, offset = 0) =>
  cases.filter((_, at) => thorough || at % step === offset % step);
