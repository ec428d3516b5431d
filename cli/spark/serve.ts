import { SmotekitError } from '../../src/core/errors.js';
import type { TaskReply } from './jobs.js';
import { receive, send } from './wire.js';

/** Reads a request on standard input and answers it. Any error but ours ends the process, so that Spark tries again. */
export async function serve(tasks: Record<string, (request: never) => unknown>): Promise<void> {
  const request = receive<{ task: string }>();
  let reply: TaskReply<unknown>;
  try {
    reply = { result: await tasks[request.task](request as never) };
  } catch (error) {
    if (!(error instanceof SmotekitError)) throw error;
    reply = { error: { code: error.code, message: error.message } };
  }
  send(reply);
}
