import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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

test('the lint refuses an import that runs outward or sideways, and no other', () => {
  const cases = [
    ['core/errors/x.ts', '../../extensions/schemas/adapters', true],
    ['core/middlewares/x.ts', '../../presets', true],
    ['core/seam.ts', '../presets', true],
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
    ['core/seam.ts', '../extensions/library-errors/recognise', false],
    ['core/errors/x.ts', '../seam', false],
    ['core/response/x.ts', '../state/state', false],
    ['extensions/validate/x.ts', '../schemas/adapters', false],
    ['openapi/x.ts', '../extensions/auth/find-token', false],
    ['client/x.ts', './options.js', false],
  ].flatMap(([file, from, isRefused]) => [
    [`lib/${file}`, `import { a } from '${from}';`, isRefused],
    [`lib/${file}`, `export type { A } from '${from}';`, isRefused],
  ]);
  cases.push(['lib/core/state/x.ts', "export type X = import('../request/query').Query;", true]);
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', LINT, JSON.stringify(cases)], {
    cwd: root,
  });
  expect(JSON.parse(output.toString())).toEqual(cases.map(([, , isRefused]) => isRefused));
});

test('each file of lib/core/express says what it does, or which behaviour of Express it relies on', () => {
  const folder = join(root, 'lib/core/express');
  const silent = readdirSync(folder, { recursive: true }).filter(
    (name) => name.endsWith('.ts') && !readFileSync(join(folder, name), 'utf8').startsWith('// '),
  );
  expect(silent).toEqual([]);
});

test('outside schemas/, no code names a schema library', () => {
  const folder = join(root, 'lib');
  const naming = readdirSync(folder, { recursive: true }).filter(
    (name) =>
      /^(?!extensions.schemas).*\.ts$/.test(name) &&
      /zod|valibot|arktype|joi(?!n)|yup/i.test(readFileSync(join(folder, name), 'utf8')),
  );
  // celebrate's errors hold Joi's, and the log redacts Yup's wording even where an app has wrapped the error.
  expect(naming.sort()).toEqual([
    join('core/errors/redact.ts'),
    join('extensions/library-errors/validators.ts'),
  ]);
});
