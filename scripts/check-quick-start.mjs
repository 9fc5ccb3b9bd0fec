import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import manual from '../__tests__/full/support/curl.ts';
import { CLONE, freePort, withShownHeaders } from './check-tutorial.mjs';

const { steady } = manual;

const LISTEN = "listen(3000, '127.0.0.1')";
/** A command of a console block, and the output under it. */
const COMMAND = /^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm;

const shell = (command, cwd) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });

function blocksOf(readmePath) {
  const blocks = readFileSync(readmePath, 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms);
  return [...blocks].map(([, language, code]) => ({ language, code }));
}

/**
 * Runs the README's install commands in a project. Of its two ways to get this package, `way` picks `'tarball'` or
 * `'git'`. `clone` is the folder that holds the tarball or the repository.
 */
export function installAsReadmeSays(readmePath, project, way, clone) {
  const commands = blocksOf(readmePath)
    .filter(({ language }) => language === 'sh')
    .map(({ code }) => code);
  const sign = { tarball: '.tgz', git: 'git+file:' }[way];
  const ownCommand = commands.find((command) => command.includes(sign));
  assert.ok(ownCommand, `The README does not show how to install from ${way}`);

  shell(
    ownCommand.replace(CLONE, () => JSON.stringify(clone)),
    project,
  );
  for (const command of commands.filter((other) => !other.includes(CLONE))) shell(command, project);
}

/** Starts a program whose first output says that it listens, and gives a function that stops it. */
async function start(file, project) {
  const loader = file.endsWith('ts') ? ['--import', 'tsx'] : [];
  const server = spawn(process.execPath, [...loader, file], {
    cwd: project,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(server, 'close');
  async function stop() {
    server.kill();
    await closed;
  }
  try {
    await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
  } catch (cause) {
    await stop();
    throw new Error(`${file} did not start`, { cause });
  }
  return stop;
}

/**
 * Follows the README in a project, on a free port. It saves each program that names its file, runs each console block
 * against the last server above it, and compares the output with what the page shows.
 */
export async function checkQuickStart(readmePath, project) {
  const port = await freePort();
  const onFreePort = (text) =>
    text
      .replace(LISTEN, `listen(${port}, '127.0.0.1', () => console.log('Listening'))`)
      .replace(/(?:localhost|127\.0\.0\.1):3000/, `127.0.0.1:${port}`);
  let serverFile;
  let checked = 0;

  for (const { language, code } of blocksOf(readmePath)) {
    const file = /^\/\/ (\S+)\n/.exec(code)?.[1];
    if (file) writeFileSync(join(project, file), onFreePort(code));
    if (code.includes(LISTEN)) serverFile = file;
    if (language !== 'console') continue;

    assert.ok(serverFile, `A console block needs a named program above it that calls ${LISTEN}`);
    const stop = await start(serverFile, project);
    try {
      for (const [, command, shown] of code.matchAll(COMMAND)) {
        const output = withShownHeaders(shell(onFreePort(command), project));
        assert.equal(steady(output), steady(shown), `${command}\ngave\n${output}`);
        checked += 1;
      }
    } finally {
      await stop();
    }
  }
  assert.ok(checked > 0, 'The README shows no command');
}
