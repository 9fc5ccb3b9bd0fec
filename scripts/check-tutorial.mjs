import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import manual from '../__tests__/full/support/curl.ts';

const { EXCHANGE, SHOWN_HEADERS, steady } = manual;

/** What the pages write for the path of the reader's clone. */
export const CLONE = '/path/to/clone';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

export function withShownHeaders(output) {
  const [, head, body] = /^(HTTP\/.*?)\r\n\r\n(.*)$/s.exec(output) ?? [];
  const isShown = (line, index) => index === 0 || SHOWN_HEADERS.includes(line.split(':')[0]);
  return (head ? `${head.split('\r\n').filter(isShown).join('\n')}\n\n${body}` : output).trimEnd();
}

/**
 * Follows the tutorial in an empty folder, with a real shell and curl: it saves each file, runs each command, and
 * compares the output with what the page shows. With UPDATE_DOCS=1 it writes the real output into the page.
 */
export async function checkTutorial(pagePath, folder, tarball, type) {
  let page = readFileSync(pagePath, 'utf8');
  // One of Swagger UI's dependencies reports each installation, unless it is told not to.
  const env = { ...process.env, SCARF_ANALYTICS: 'false', PORT: await freePort() };
  const shell = (command) => execSync(command, { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' });
  writeFileSync(join(folder, 'cover.png'), Buffer.from('89504e470d0a1a0a00ff', 'hex'));

  for (const [, language, block] of [...page.matchAll(/^```(\w+)\n(.*?)^```/gms)]) {
    if (language === 'sh') {
      const commands = block.replace(CLONE, () => JSON.stringify(dirname(tarball)));
      shell(`set -e\n${commands.replace('npm init -y', `$& && npm pkg set type=${type}`)}`);
    }
    if (language === 'ts' || language === 'jsonc')
      writeFileSync(join(folder, /^\/\/ (\S+)/.exec(block)[1]), block);
    if (language !== 'console') continue;

    const server = spawn(process.execPath, ['--import', 'tsx', 'server.ts'], {
      cwd: folder,
      env,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    try {
      await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
      for (const [exchange, command, shown] of block.matchAll(EXCHANGE)) {
        const output = withShownHeaders(shell(command.replace('localhost:3000', `127.0.0.1:${env.PORT}`)));
        env.TOKEN = /"token":"(.*?)"/.exec(output)?.[1] ?? env.TOKEN;
        if (process.env.UPDATE_DOCS) page = page.replace(exchange, () => `$ ${command}\n${output}\n`);
        else assert.equal(steady(output), steady(shown), `${command}\ngave\n${output}`);
      }
    } finally {
      server.kill();
      await once(server, 'close');
    }
  }
  if (process.env.UPDATE_DOCS) writeFileSync(pagePath, page);
}
