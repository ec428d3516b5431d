// Options as people type them, on the command line or in a method's name.
const NUMBER = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

/** A typed value: a number, JSON, or else text. */
export function parseValue(text: string): unknown {
  if (NUMBER.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** `k-neighbors` and `k_neighbors` both mean `kNeighbors`. */
export function camelCase(name: string): string {
  return name.replace(/[-_]([a-z])/gi, (_, letter: string) => letter.toUpperCase());
}

/** The named strategy that the text means, such as `not-majority`, if it means one. */
export function parseStrategyName(text: string): string | undefined {
  const name = text.toLowerCase().replace(/[-_]/, ' ');
  return /^(?:auto|all|(?:not )?m(?:in|aj)ority)$/.test(name) ? name : undefined;
}

/** Bytes from a size with its unit, where 1 kB is 1000 bytes and 1 KiB is 1024. Undefined for other text. */
export function parseSize(text: string): number | undefined {
  const [, number, prefix, binary] = /^(\d+(?:\.\d+)?) ?([kmgt])(i?)b?$/i.exec(text) ?? [];
  if (!(Number(number) > 0)) return undefined;
  return Math.ceil(Number(number) * (binary ? 1024 : 1000) ** ('kmgt'.indexOf(prefix.toLowerCase()) + 1));
}
