import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const root = join(__dirname, '../../..');
const run = (program, ...flags) =>
  JSON.parse(execFileSync(process.execPath, [...flags, '-e', program], { cwd: root, encoding: 'utf8' }));

const loadedBy = (...entries) =>
  run(
    `for (const entry of ${JSON.stringify(entries)}) require(entry); console.log(JSON.stringify(Object.keys(require.cache)))`,
  ).map((path) => path.slice(root.length + 1).replaceAll('\\', '/'));

test('Node loads two files for the main entry, and no body-parser', () => {
  const loaded = loadedBy('express-envelope');
  expect(loaded.filter((path) => /^dist|body-parser/.test(path))).toEqual(['dist/index.js', 'dist/core.js']);
});

test('the extensions load when one of them is first called', () => {
  const loaded = run(
    `require('express-envelope').deadline(1); console.log(JSON.stringify(Object.keys(require.cache)))`,
  );
  expect(loaded).toContain(join(root, 'dist/extensions.js'));
});

test('the other entries add one file each, and share the core and the extensions', () => {
  expect(
    loadedBy('express-envelope/cli', 'express-envelope/openapi').filter((path) => path.startsWith('dist')),
  ).toEqual(['dist/cli/index.js', 'dist/core.js', 'dist/extensions.js', 'dist/openapi/index.js']);
});

test.each([
  ['require', "const E = require('express-envelope');", []],
  ['import', "import * as E from 'express-envelope';", ['--input-type=module']],
  [
    'the module condition',
    "import * as E from 'express-envelope';",
    ['--input-type=module', '--conditions=module'],
  ],
])('with %s, exports and middlewares keep their names', (_how, load, flags) => {
  const { renamed, middlewares } = run(
    `${load}
    const schema = { '~standard': { version: 1, vendor: 'any', validate: (value) => ({ value }) } };
    const given = {
      sniffJson: {}, mergeEnvelope: {}, dispatchCommand: undefined, coerceParams: { a: { type: 'int' } }, validateParams: schema,
      validateRequest: { body: schema }, authenticate: { verify() {} }, requireUser: undefined, requireMode: 'cli',
      deadline: 1, respond() {}, writeEnvelope: {}, unknownCommand: undefined, dumbDownErrors: { paranoia: 1 }, writeErrors: {},
    };
    console.log(JSON.stringify({
      renamed: Object.keys(E).filter((name) => typeof E[name] === 'function' && E[name].name !== name),
      middlewares: Object.entries(given).map(([name, argument]) => [name, E[name](argument).name]),
    }));`,
    ...flags,
  );
  expect([renamed, middlewares.length, middlewares.filter(([name, got]) => name !== got)]).toEqual([
    [],
    15,
    [],
  ]);
});

test.each([
  ['sniffJson', 22_000],
  ['mergeEnvelope', 31_000],
  ['coerceParams', 38_000],
])('a bundle of %s alone has at most %d bytes, and no schema library', (name, most) => {
  const { metafile } = buildSync({
    stdin: { contents: `export { ${name} } from 'express-envelope';`, resolveDir: root },
    external: ['express'],
    ...{ bundle: true, minify: true, platform: 'node', format: 'esm', write: false, metafile: true },
  });
  const kept = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([path, one]) => path.startsWith('dist/') && one.bytesInOutput,
  );
  expect(kept.reduce((sum, [, one]) => sum + one.bytesInOutput, 0)).toBeLessThanOrEqual(most);
  expect(kept.filter(([path]) => /extensions.schemas|library-errors.issues|databases/.test(path))).toEqual(
    [],
  );
});

test.each(['core.js', 'extensions.js'])(
  '%s is ASCII, since one wider character makes Node slower to compile it',
  (name) => {
    expect(readFileSync(join(root, 'dist', name), 'utf8').match(/.*[^\0-~].*/g)).toBeNull();
  },
);
