// Installs the package as users do, outside the checkout, and serves requests from each installation.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { checkQuickStart, installAsReadmeSays } from './check-quick-start.mjs';
import { checkTutorial } from './check-tutorial.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const readme = join(root, 'README.md');
const tools = join(root, '__tests__/full');
const scratch = mkdtempSync(join(tmpdir(), 'express-envelope-'));

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function install(project, ...packages) {
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--loglevel=error', ...packages);
}

async function checkInstallation(name, clone, expressVersions) {
  const project = join(scratch, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  const compilerOptions = { strict: true, module: 'node16', target: 'es2022', types: ['node'] };
  const files = ['esm.mts', 'cjs.cts'];
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  for (const file of files) {
    copyFileSync(join(root, 'scripts/consumer/app.mts'), join(project, file));
  }
  installAsReadmeSays(readme, project, name, clone);
  install(project, 'typescript@6.0', '@types/node@20');

  for (const version of expressVersions) {
    install(project, `express@${version}`, `@types/express@${version[0]}`);
    run(project, 'npx', 'tsc', '-p', '.');
    for (const file of ['esm.mjs', 'cjs.cjs']) assert.match(run(project, 'node', file), /^served$/m);
    for (const file of ['esm.mjs', 'cjs.cjs']) {
      const outfile = join(project, 'bundled', `${file}.cjs`);
      buildSync({
        entryPoints: [join(project, file)],
        outfile,
        bundle: true,
        minify: true,
        platform: 'node',
      });
      assert.match(run(project, 'node', outfile), /^served$/m);
    }
    await checkQuickStart(readme, project);
    console.log(
      `${name}, Express ${version}: tsc, import, require, a minified bundle and the quick start work`,
    );
  }
}

try {
  run(root, 'npm', 'pack', '--loglevel=error', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  run(tools, 'npx', 'publint', 'run', '--strict', tarball);
  run(tools, 'npx', 'attw', tarball);
  console.log('publint and attw are clean');

  for (const type of ['commonjs', 'module']) {
    await checkTutorial(
      join(root, 'docs/tutorial.md'),
      mkdtempSync(join(scratch, 'tutorial')),
      tarball,
      type,
    );
    console.log(`the tutorial works from an empty folder, with the type ${type}`);
  }

  await checkInstallation('tarball', scratch, ['4.18.0', '5']);
  // This installs the last commit, not the working tree.
  await checkInstallation('git', root, ['4', '5.0.0']);
} catch (error) {
  console.error(error.stdout ?? '');
  throw error;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
