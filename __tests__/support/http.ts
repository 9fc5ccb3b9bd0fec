import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import express from 'express';
import { envelope, problemFormat } from 'express-envelope';
import supertest from 'supertest';

const servers = new Map();

/** Serves an app on loopback until the test ends, and gives its URL. */
export async function serve(app) {
  if (!servers.has(app)) {
    const server = createServer(app).listen(0, '127.0.0.1');
    servers.set(
      app,
      once(server, 'listening').then(() => server),
    );
  }
  return `http://127.0.0.1:${(await servers.get(app)).address().port}`;
}

export async function closeServers() {
  for (const server of await Promise.all(servers.values())) {
    server.close();
    server.closeAllConnections();
  }
  servers.clear();
}

function collect(res, done) {
  const chunks = [];
  res.on('data', (chunk) => chunks.push(chunk));
  res.on('end', () => done(null, Buffer.concat(chunks)));
}

export function parsed(source) {
  try {
    return JSON.parse(source);
  } catch {
    return undefined;
  }
}

/** One request to an app or a URL. `json` is serialised; `body` is sent byte for byte. Either makes it a POST. */
export async function send(app, path, options = {}) {
  const { json, body = JSON.stringify(json), type = 'application/json', headers = {} } = options;
  const method = options.method ?? (body === undefined ? 'GET' : 'POST');
  const url = typeof app === 'string' ? app : await serve(app);
  const request = supertest(url)[method.toLowerCase()](path).set(headers).buffer().parse(collect);
  if (body !== undefined) {
    if (type) request.set('Content-Type', type);
    request.serialize((bytes) => bytes).send(Buffer.from(body));
  }
  const response = await request;
  const answer = Buffer.isBuffer(response.body) ? response.body.toString() : '';
  return { status: response.status, headers: response.headers, text: answer, body: parsed(answer) };
}

/** An app with just these handlers. */
export function appWith(...handlers) {
  return express().use(...handlers);
}

/** An app with the preset at /json, around these routes: `{ '/path': handler or [handlers] }`. */
export function apiWith(routes, options = {}, app = express()) {
  const router = express.Router();
  for (const [path, handlers] of Object.entries(routes)) router.all(path, handlers);
  const api = envelope(options);
  return app.use('/json', api.before, router, api.after);
}

export const throwing = (thrown) => () => {
  throw thrown;
};

/** Stands in for an app's own error handler. */
export function showError(error, _req, res, _next) {
  const { code, name, message, issues } = error;
  res.status(error.status ?? 500).json({ code, name, message, issues });
}

/** All that went to console.error in this test. */
export function logged() {
  return console.error.mock.calls.map((call) => call.map(String).join(' ')).join('\n');
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** Waits for callbacks that are already under way, such as those of Express's router. */
export async function drain() {
  for (let turn = 0; turn < 10; turn += 1) await new Promise((resolve) => setImmediate(resolve));
}

/** Writes these bytes to the app's socket, and gives all that comes back until it closes. */
export async function sendRaw(app, ...lines) {
  const { port } = new URL(await serve(app));
  const socket = connect(Number(port), '127.0.0.1');
  socket.write([...lines, 'Connection: close', '', ''].join('\r\n'));
  return text(socket);
}

/** The options for plain bodies and RFC 9457 under `envelope()`. */
export const plain = { format: problemFormat(), requestEnvelope: false };

/** One request to a route that runs these handlers, under `envelope(options)`. */
export const ask = (handlers, options = {}, query = '', request = undefined) =>
  send(apiWith({ '/x': handlers }, { ...plain, ...options }), `/json/x${query}`, request);

export const hinted = () => console.warn.mock.calls.map(String);

export const form = (body) => ({ body, type: 'application/x-www-form-urlencoded' });
