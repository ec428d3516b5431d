/** Each place in the data, as its holder and key. Of a list, the two ends stand for the rest. */
function placesIn(holder) {
  if (typeof holder !== 'object' || holder === null) return [];
  const all = Object.keys(holder);
  const keys =
    Array.isArray(holder) && typeof holder[0] === 'number'
      ? all.filter((_, i) => i === 0 || i === all.length - 1)
      : all;
  return keys.flatMap((key) => [[holder, key], ...placesIn(holder[key])]);
}

/** The text of a model file with each part in turn replaced by junk, and what was replaced. */
export function* damagedCopies(file) {
  for (const [holder, key] of placesIn(file)) {
    const original = holder[key];
    for (const junk of [undefined, 'x', -1, 1e9, [], { $number: 'NaN' }]) {
      holder[key] = junk;
      const text = JSON.stringify(file);
      holder[key] = original;
      yield [text, `${key} = ${JSON.stringify(junk)}`];
    }
  }
}
