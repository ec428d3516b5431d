/** Whether this host can share memory between threads. Browsers can only on a cross-origin isolated page. */
export const canShareMemory = (): boolean => typeof SharedArrayBuffer === 'function';

type ArrayKind<Kind> = { new (buffer: ArrayBufferLike): Kind; BYTES_PER_ELEMENT: number };

/** A zeroed typed array that workers can read and write. */
export function sharedArray<Kind>(Type: ArrayKind<Kind>, length: number): Kind {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  return new Type(canShareMemory() ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
}

/** `array` where workers can reach it: itself if it is shared already, else a copy. */
export function toShared<Kind extends Float64Array | Float32Array | Int32Array | Uint16Array | Uint8Array>(
  array: Kind,
): Kind {
  if (!canShareMemory() || array.buffer instanceof SharedArrayBuffer) return array;
  const copy = sharedArray(array.constructor as unknown as ArrayKind<Kind>, array.length);
  copy.set(array);
  return copy;
}
