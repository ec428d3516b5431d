// Runs on every host under test, and gives a fingerprint of each result. The test puts ROWS in front.
import { LogisticRegression, Pipeline, Random, SMOTE, SMOTEENN, StandardScaler, TomekLinks } from 'smotekit';

function fingerprint(value) {
  const text = JSON.stringify(value, (_, part) => (ArrayBuffer.isView(part) ? Array.from(part) : part));
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return `${text.length}:${hash}`;
}

export function makeData(rows, cols) {
  const random = new Random(7);
  const y = Array.from({ length: rows }, (_, i) => Number(i % 6 === 0));
  return { X: y.map((label) => Array.from({ length: cols }, () => random.uniform() + 0.2 * label)), y };
}

export async function probe() {
  const { X, y } = makeData(ROWS, 8);
  const samplers = [new SMOTE({ randomState: 1 }), new SMOTEENN({ randomState: 1, enn: new TomekLinks() })];
  const results = await Promise.all(samplers.map((sampler) => sampler.fitResampleAsync(X, y)));
  const pipeline = new Pipeline([new StandardScaler(), samplers[0], new LogisticRegression()]);
  const [fitted, fittedAsync] = [pipeline.clone().fit(X, y), await pipeline.fitAsync(X, y)];
  return {
    sync: [...samplers.map((sampler) => sampler.fitResample(X, y)), fitted.predict(X)].map(fingerprint),
    async: [...results.map((result) => ({ ...result, warnings: [] })), fittedAsync.predict(X)].map(fingerprint),
    warnings: [...new Set([...results, fittedAsync].flatMap(({ warnings }) => warnings.map(({ code }) => code)))],
  };
}
