import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outcomeOf } from '../support/spawn';
import { findProgram } from './programs';

const fossil = findProgram('fossil');

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A real Fossil on loopback, with a scratch repository that has the wiki example's users and pages. */
export async function startFossil(pages) {
  const cwd = mkdtempSync(join(tmpdir(), 'express-envelope-'));
  const options = { cwd, env: { PATH: process.env.PATH, USER: 'alice', FOSSIL_HOME: cwd } };
  const repository = ['-R', 'wiki.fossil'];
  const run = (args, input = '') => execFileSync(fossil, args, { ...options, input });
  run(['init', '-A', 'alice', 'wiki.fossil']);
  run(['user', 'password', 'alice', 'demo', ...repository]);
  run(['user', 'new', 'bob', 'Bob', 'demo', ...repository]);
  for (const { name, content } of pages) run(['wiki', 'create', name, ...repository], content);

  const server = spawn(
    fossil,
    ['server', 'wiki.fossil', '--localhost', '--port', String(await freePort())],
    options,
  );
  const [banner] = await once(server.stdout, 'data');
  return {
    url: `http://127.0.0.1:${/port (\d+)/.exec(banner)[1]}`,
    cli: (args, input) => outcomeOf(spawn(fossil, ['json', ...args, ...repository], options), input),
    async stop() {
      server.kill();
      await once(server, 'exit');
      rmSync(cwd, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
