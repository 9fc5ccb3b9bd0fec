import { AsyncLocalStorage } from 'node:async_hooks';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import express from 'express';
import { sniffJson } from 'express-envelope';
import { appWith, drain, gate, send, serve, showError } from '../../support/http';

const echo = (req, res) => res.json(req.body);

/** Opens a POST that announces `length` bytes. */
async function begin(app, length) {
  const socket = connect(Number(new URL(await serve(app)).port), '127.0.0.1').setNoDelay();
  socket.write(
    `POST / HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n\r\n`,
  );
  return socket;
}

test('a body that comes a byte at a time is put together, even inside a character', async () => {
  const bytes = Buffer.from('["Zoë"]');
  const socket = await begin(appWith(sniffJson(), echo), bytes.length);
  for (const byte of bytes) {
    socket.write(Buffer.of(byte));
    await drain();
  }
  expect(await text(socket)).toMatch(/\["Zoë"\]$/);
});

test.each([
  ['collected', false],
  ['read by body-parser', true],
])('a body that is %s and cut off is an error, though its start is JSON', async (_way, isPaused) => {
  const [reading, failed] = [gate(), gate()];
  const handler = jest.fn();
  const app = appWith(
    (req, _res, next) => {
      if (isPaused) req.pause();
      reading.open();
      next();
    },
    sniffJson(),
    handler,
    (error, _req, _res, _next) => failed.open(error),
  );
  const socket = await begin(app, 5);
  socket.write('12');
  await reading.opened;
  socket.destroy();
  expect(await failed.opened).toMatchObject({ code: 1101, cause: { type: 'request.aborted' } });
  expect(handler).not.toHaveBeenCalled();
});

test('each handler runs in the async context that its request had before the body was read', async () => {
  const storage = new AsyncLocalStorage();
  const app = appWith(
    (req, _res, next) => storage.run(req.path, next),
    sniffJson(),
    (_req, res) => res.json(storage.getStore()),
  );
  const answers = await Promise.all(
    ['/a', '/b'].map((path) => send(app, path, { json: 'x'.repeat(200_000) })),
  );
  expect(answers.map(({ body }) => body)).toEqual(['/a', '/b']);
});

test('a later express.json() leaves the body as it is', async () => {
  const app = appWith(sniffJson(), express.json(), echo, showError);
  expect((await send(app, '/', { json: { a: 1 } })).body).toEqual({ a: 1 });
});
