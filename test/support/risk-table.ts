import { Random } from '../../src/core/random.js';

/** Rows whose rare class has a known chance, which hardly ever passes one half. `noise` says nothing of it. */
export function riskTable(rows: number, seed: number) {
  const random = new Random(seed);
  const normal = () => Number(random.normal().toFixed(3));
  return Array.from({ length: rows }, () => {
    const [strong, weak, noise] = [normal(), normal(), normal()];
    return { strong, weak, noise, y: Number(random.uniform() < 1 / (1 + Math.exp(3.2 - 0.9 * strong - 0.4 * weak))) };
  });
}
