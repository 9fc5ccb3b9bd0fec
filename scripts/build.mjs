// Builds dist/: the types, bundles for Node, ES modules for bundlers, and the client in both forms.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { bundleForNode } from './bundle.mjs';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const compile = (...args) => execFileSync(process.execPath, [tsc, '-p', ...args], { stdio: 'inherit' });

function compileModules(project, folder, ...args) {
  compile(project, '--module', 'es2022', '--moduleResolution', 'bundler', '--outDir', folder, ...args);
  writeFileSync(`${folder}/package.json`, '{ "type": "module", "sideEffects": false }\n');
}

rmSync('dist', { recursive: true, force: true });

compileModules('.', 'dist/module', '--declarationDir', 'dist');
// With whole file names these also run where a tool hands them to Node.
for (const file of readdirSync('dist/module', { recursive: true }).filter((name) => name.endsWith('.js'))) {
  const path = `dist/module/${file}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/^((?:im|ex)port .* from '\.[^']+)'/gm, "$1.js'"));
}
await bundleForNode('dist/module', 'dist');

compile('lib/client');
// A page can load these without a bundler.
compileModules('lib/client', 'dist/client/esm');
