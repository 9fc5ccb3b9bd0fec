import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import ts from 'typescript';
import { root } from '../support/compile';

// ESLint loads its configuration with import(), which Jest does not allow, so it runs in a process of its own.
const LINT = `
  import { ESLint } from 'eslint';
  import tseslint from 'typescript-eslint';
  const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });
  const results = [];
  for (const [filePath, code] of JSON.parse(process.argv[1])) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    results.push(messages.some(({ ruleId }) => /^no-restricted|rings$/.test(ruleId)));
  }
  console.log(JSON.stringify(results));`;

test('the lint rejects an import that runs outward or sideways, and no other', () => {
  const cases = [
    ['core/errors/x.ts', '../../extensions/schemas/adapters', true],
    ['core/middlewares/x.ts', '../../presets', true],
    ['core/library-errors/x.ts', '../../extensions/schemas/adapters', true],
    ['core/library-errors/issues/x.ts', '../../params/shape', true],
    ['core/errors/x.ts', '../library-errors/recognise', true],
    ['core/errors/deep/x.ts', '../../state/state', true],
    ['core/params/x.ts', '../response/reply', true],
    ['core/json/x.ts', '../..', true],
    ['core/json/x.ts', 'express-envelope', true],
    ['core/unlisted/x.ts', '../support/values', true],
    ['extensions/auth/x.ts', '../../route-list', true],
    ['extensions/respond/x.ts', '../validate/plan', true],
    ['index.ts', './cli', true],
    ['client/x.ts', '../core/support/values', true],
    ['client/x.ts', 'node:http', true],
    ['core/library-errors/issues/x.ts', '../../errors/issues', false],
    ['extensions/schemas/x.ts', '../../core/library-errors/issues/zod', false],
    ['core/response/x.ts', '../state/state', false],
    ['extensions/validate/x.ts', '../schemas/adapters', false],
    ['openapi/x.ts', '../extensions/auth/find-token', false],
    ['client/x.ts', './options.js', false],
  ].flatMap(([file, from, isRejected]) => [
    [`lib/${file}`, `import { a } from '${from}';`, isRejected],
    [`lib/${file}`, `export type { A } from '${from}';`, isRejected],
  ]);
  cases.push(['lib/core/state/x.ts', "export type X = import('../request/query').Query;", true]);
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', LINT, JSON.stringify(cases)], {
    cwd: root,
  });
  expect(JSON.parse(output.toString())).toEqual(cases.map(([, , isRejected]) => isRejected));
});

test('each file of lib/core/express says what it does, or which behaviour of Express it relies on', () => {
  const folder = join(root, 'lib/core/express');
  const silent = readdirSync(folder, { recursive: true }).filter(
    (name) => name.endsWith('.ts') && !readFileSync(join(folder, name), 'utf8').startsWith('// '),
  );
  expect(silent).toEqual([]);
});

const sourceFiles = readdirSync(join(root, 'lib'), { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => name.replaceAll(sep, '/'));

const sourceOf = (file) => readFileSync(join(root, 'lib', file), 'utf8');

test('no file names a schema library, other than its adapter and its issue reader', () => {
  const naming = sourceFiles
    .filter((file) => !/^(?:extensions\/schemas|core\/library-errors\/issues)\//.test(file))
    .filter((file) => /zod|valibot|arktype|joi(?!n)|yup/i.test(sourceOf(file)));
  expect(naming.sort()).toEqual([
    // The core runs an error's details schema without the adapters, and its start-up message has an example.
    'core/app-errors/check-details.ts',
    'core/app-errors/define-errors.ts',
    // celebrate's errors hold Joi's.
    'core/library-errors/validators.ts',
    // The log redacts Yup's wording even where an app has wrapped the error.
    'core/log/redact.ts',
  ]);
});

/** The files of lib/ that a source imports or re-exports, types included. */
function importsOf(file, source) {
  const specifiers = ts.preProcessFile(source).importedFiles.map(({ fileName }) => fileName);
  return specifiers
    .filter((specifier) => specifier.startsWith('.'))
    .map((specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, ''))
    .map((path) => (sourceFiles.includes(`${path}/index.ts`) ? `${path}/index.ts` : `${path}.ts`));
}

/** Lists the circles among these files, each as the chain of imports that closes it. */
function circlesAmong(sources) {
  const circles = [];
  const finished = new Set();

  function visit(file, chain) {
    if (finished.has(file)) return;
    if (chain.includes(file)) {
      circles.push([...chain.slice(chain.indexOf(file)), file].join(' > '));
      return;
    }
    for (const imported of new Set(importsOf(file, sources[file]))) visit(imported, [...chain, file]);
    finished.add(file);
  }

  for (const file of Object.keys(sources)) visit(file, []);
  return circles;
}

test('the search for circles counts type imports and re-exports', () => {
  const sources = {
    'a.ts': "import { b } from './deep/b';",
    'deep/b.ts': "export { c } from '../c.js';",
    'c.ts': "import type { A } from './a';",
  };
  expect(circlesAmong(sources)).toEqual(['a.ts > deep/b.ts > c.ts > a.ts']);
});

test('no file of lib/ imports one that imports it back', () => {
  const sources = Object.fromEntries(sourceFiles.map((file) => [file, sourceOf(file)]));
  expect(circlesAmong(sources)).toEqual([]);
});
