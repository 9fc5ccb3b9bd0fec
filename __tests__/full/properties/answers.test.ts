import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import { property } from '../../support/property';
import { startNode } from '../support/spawn';

let server;
let port;
beforeAll(async () => {
  server = startNode(['__tests__/full/fixtures/answers.cjs']);
  server.stderr.resume();
  port = Number(await once(server.stdout, 'data'));
});
afterAll(() => server.kill());

function request(path) {
  const socket = connect(port, '127.0.0.1');
  socket.write(`GET ${path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n`);
  return socket;
}

const sometimes = (max) => fc.option(fc.integer({ min: 1, max }), { freq: 2 });

property(
  'however a handler answers, there is one answer, no uncaught error and no hang',
  300,
  fc.constantFrom('preset', 'single', 'bare'),
  fc.constantFrom(...'return throw reply unserialisable redirect file pipe late twice never'.split(' ')),
  sometimes(6),
  sometimes(6),
  fc.oneof(fc.constant(null), sometimes(6)),
  async (mount, way, wait, deadline, leaveAfter) => {
    fc.pre(way !== 'never' || Boolean(deadline ?? leaveAfter));
    const socket = request(`/${mount}?way=${way}&wait=${wait ?? ''}&deadline=${deadline ?? ''}`);
    if (leaveAfter) await pause(leaveAfter).then(() => socket.destroy());
    else expect((await text(socket)).match(/HTTP\/1\.1 \d{3}/g)).toHaveLength(1);
    // What the handler does late has to leave the server running.
    await pause((wait ?? 0) + 4);
    expect(await text(request('/preset?way=return'))).toContain('"returned"');
  },
);
