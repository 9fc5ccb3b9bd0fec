import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const compile = (...args) => execFileSync(process.execPath, [tsc, '-p', ...args], { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });
compile('.');
compile('lib/client');

// The client also ships as ES modules, which a page can load without a bundler.
compile('lib/client', '--module', 'es2022', '--moduleResolution', 'bundler', '--outDir', 'dist/client/esm');
writeFileSync('dist/client/esm/package.json', '{ "type": "module", "sideEffects": false }\n');
