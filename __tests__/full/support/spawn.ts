import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parsed } from '../../support/http';

export const WIKI_CLI = ['--import', 'tsx', 'examples/wiki/cli.ts'];

/** Starts Node in the project, against the built package and this test's Express. */
export function startNode(args, env = {}) {
  return spawn(process.execPath, ['--require', join(__dirname, 'preload.cjs'), ...args], {
    cwd: join(__dirname, '../../..'),
    env: { ...process.env, EXPRESS_MAJOR: String(globalThis.EXPRESS_MAJOR), ...env },
  });
}

export async function outcomeOf(child, input = '') {
  child.stdin.on('error', () => undefined).end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, status, body: parsed(stdout) };
}

export const runNode = (args, input = '', env = {}) => outcomeOf(startNode(args, env), input);

/** Calls `use` with the path of a file that holds these bytes for as long as it runs. */
export async function withFile(bytes, use) {
  const folder = mkdtempSync(join(tmpdir(), 'express-envelope-'));
  try {
    writeFileSync(join(folder, 'in.json'), bytes);
    return await use(join(folder, 'in.json'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
