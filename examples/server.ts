// Serves a model from `smotekit train`: npx tsx examples/server.ts model.json [PORT]
// POST a record, or a list of them, as JSON to /predict.
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { loadTableModel, SmotekitError } from 'smotekit/predict';

const MAX_BODY_BYTES = 1_000_000;

const [path = 'model.json', port = '3000'] = process.argv.slice(2);
const model = loadTableModel(readFileSync(path));

/** The body's text, or undefined if it is too long. */
async function readBody(request: IncomingMessage): Promise<string | undefined> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const part of request) if ((size += part.length) <= MAX_BODY_BYTES) parts.push(part);
  return size <= MAX_BODY_BYTES ? Buffer.concat(parts).toString() : undefined;
}

async function answer(request: IncomingMessage): Promise<[status: number, body: object]> {
  if (request.method !== 'POST' || request.url !== '/predict') return [404, { error: 'POST records to /predict.' }];
  try {
    const body = await readBody(request);
    if (body === undefined) return [413, { error: `Send at most ${MAX_BODY_BYTES} bytes.` }];
    return [200, model.predict([JSON.parse(body)].flat())];
  } catch (error) {
    if (error instanceof SmotekitError) return [422, { code: error.code, error: error.message }];
    if (error instanceof SyntaxError) return [400, { error: `The body is not JSON: ${error.message}` }];
    console.error(error);
    return [500, { error: 'The request failed.' }];
  }
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request);
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
});
server.listen(Number(port), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/predict`);
});
