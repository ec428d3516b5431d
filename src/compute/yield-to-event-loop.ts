function nextTask(resume: () => void): void {
  if (typeof setImmediate === 'function') return void setImmediate(resume);
  if (typeof MessageChannel !== 'function') return void setTimeout(resume);
  // Browsers delay a timer by 4 ms, and by a second in a hidden tab.
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => (port1.close(), resume());
  port2.postMessage(0);
}

/** Lets timers, I/O and abort signals run. Throws the signal's reason once it is aborted. */
export async function yieldToEventLoop(signal?: AbortSignal | null): Promise<void> {
  await new Promise<void>(nextTask);
  signal?.throwIfAborted();
}
