/** The one error type of the toolkit. `code` is stable; the message names the cause and the remedy. */
export class SmotekitError extends Error {
  override readonly name = 'SmotekitError';
  /** A stable UPPER_SNAKE_CASE name for the kind of failure. */
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Something the caller should know about a result. The library returns warnings and never prints. */
export interface Warning {
  /** A stable UPPER_SNAKE_CASE name for the kind of warning. */
  code: string;
  message: string;
}

/** A value as it should appear in a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `[${value.slice(0, 12).map(show).join(', ')}${value.length > 12 ? ', ...' : ''}]`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** A count with its noun, as in "1 row" and "2 rows". @internal */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** @internal */
export function notFitted(className: string): SmotekitError {
  return new SmotekitError('NOT_FITTED', `This ${className} is not fitted. Call fit first.`);
}

/** @internal */
export function damagedState(className: string): SmotekitError {
  return new SmotekitError('DAMAGED_MODEL', `The stored ${className} is damaged. Get the file again, or train anew.`);
}

/** The error for an option, or a mix of options, that cannot be used. @internal */
export const invalidOption = (message: string): SmotekitError => new SmotekitError('INVALID_OPTION', message);
