import type { Api, WorkerReply } from '../protocol.js';

/** A request that has run this long is not worth waiting for, once it is out of date. */
const PATIENCE_MS = 1500;

interface Job {
  message: { name: keyof Api; request: unknown };
  onProgress?: (share: number) => void;
  resolve(result: never): void;
  reject(error: Error): void;
}

/** A worker that answers only the latest request. One that a later request overtakes never settles. */
export class Remote {
  private worker: Worker | undefined;
  private running: { job: Job; since: number } | undefined;
  private next: Job | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  ask<Name extends keyof Api>(
    name: Name,
    request?: Parameters<Api[Name]>[0],
    onProgress?: (share: number) => void,
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      this.next = { message: { name, request }, onProgress, resolve, reject };
      if (!this.running) return this.startNext();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.replaceWorker(), this.running.since + PATIENCE_MS - performance.now());
    });
  }

  /** Ends the worker, and forgets all requests. */
  stop(): void {
    this.next = undefined;
    this.replaceWorker();
  }

  private replaceWorker(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.startNext();
  }

  private startNext(): void {
    clearTimeout(this.timer);
    this.running = this.next && { job: this.next, since: performance.now() };
    this.next = undefined;
    if (!this.running) return;
    if (!this.worker) {
      const worker = (this.worker = new Worker('worker.js', { type: 'module' }));
      worker.onmessage = ({ data }) => worker === this.worker && this.receive(data);
      worker.onerror = () => {
        if (!this.next)
          this.running?.job.reject(new Error('The worker stopped. Is smotekit playground still running?'));
        this.replaceWorker();
      };
    }
    this.worker.postMessage(this.running.job.message);
  }

  private receive(reply: WorkerReply): void {
    const job = this.next ? undefined : this.running?.job;
    if ('share' in reply) return job?.onProgress?.(reply.share);
    this.startNext();
    if ('error' in reply) job?.reject(new Error(reply.error));
    else job?.resolve(reply.result as never);
  }
}
