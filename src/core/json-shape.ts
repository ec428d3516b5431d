// Checks of data from outside, such as stored JSON.

/** A test of a value, `[shape]` for a list of them, or an object of shapes. */
export type JsonShape = ((value: unknown) => boolean) | [JsonShape] | { [field: string]: JsonShape };

/** The path of the first part of `value` that does not fit. */
export function misfit(value: unknown, shape: JsonShape, path = ''): string | undefined {
  if (typeof shape === 'function') return shape(value) ? undefined : path;
  if (typeof value !== 'object' || value === null || Array.isArray(shape) !== Array.isArray(value)) return path;
  for (const key of Object.keys(Array.isArray(shape) ? value : shape)) {
    const part = (value as Record<string, unknown>)[key];
    const found = Array.isArray(shape)
      ? misfit(part, shape[0], `${path}[${key}]`)
      : misfit(part, shape[key], path ? `${path}.${key}` : key);
    if (found !== undefined) return found;
  }
  return undefined;
}

export const text: JsonShape = (value) => typeof value === 'string';
export const flag: JsonShape = (value) => typeof value === 'boolean';
export const number: JsonShape = (value) => Number.isFinite(value);
export const label: JsonShape = (value) => ['string', 'number', 'boolean'].includes(typeof value);
export const problem: JsonShape = { code: text, message: text };

export function atLeast(min: number): JsonShape {
  return (value) => Number.isInteger(value) && (value as number) >= min;
}

export function orNull(shape: JsonShape): JsonShape {
  return (value) => value === null || misfit(value, shape) === undefined;
}

/** Whether stored data is a list of this many finite numbers. */
export const areFinite = (value: unknown, length: number): value is number[] =>
  Array.isArray(value) && value.length === length && value.findIndex((item) => !Number.isFinite(item)) < 0;

/** Whether stored data is a table of finite numbers of this size. */
export const areFiniteRows = (value: unknown, rows: number, cols: number): value is number[][] =>
  Array.isArray(value) && value.length === rows && value.findIndex((row) => !areFinite(row, cols)) < 0;

/** Whether a value is a list whose items all pass a test. */
export const isListOf = (value: unknown, test: (item: never) => boolean): boolean =>
  Array.isArray(value) && value.every(test as () => boolean);

export const isText = (value: unknown): value is string => typeof value === 'string';
