import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import manual from '../__tests__/full/support/curl.ts';

const { steady } = manual;

/** Runs the README's first program in a project, on a free port, and compares its responses with those shown. */
export async function checkQuickStart(readmePath, project) {
  const readme = readFileSync(readmePath, 'utf8').split('\n## ')[0];
  const program = /```js\n(.*?)```/s.exec(readme)[1];
  const listen = "listen(3000, '127.0.0.1')";
  assert.ok(program.includes(listen), `The quick start must end in ${listen}`);
  const reportPort = "listen(0, '127.0.0.1', function () { console.log(this.address().port); })";
  writeFileSync(join(project, 'app.mjs'), program.replace(listen, reportPort));
  const exchanges = [...readme.matchAll(/^\$ curl 'localhost:3000(.*)'\n(.*)$/gm)];
  assert.ok(exchanges.length > 0, 'The README shows no request');

  const server = spawn(process.execPath, ['app.mjs'], { cwd: project, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [port] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
    for (const [, path, shown] of exchanges) {
      const response = await fetch(`http://127.0.0.1:${Number(port)}${path}`);
      assert.equal(steady(await response.text()), steady(shown));
    }
  } finally {
    server.kill();
  }
}
