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
    results.push(messages.some(({ ruleId }) => /^no-restricted/.test(ruleId)));
  }
  console.log(JSON.stringify(results));`;

test('the lint refuses an import that runs upward or sideways, and no other', () => {
  const cases = [
    ['lib/errors/x.ts', "import { stateOf } from '../../state/state';", true],
    ['lib/errors/deep/x.ts', "import type { State } from '../../../state/state';", true],
    ['lib/state/x.ts', "export type X = import('../request/query').Query;", true],
    ['lib/params/x.ts', "export { reply } from '../../response/reply';", true],
    ['lib/json/x.ts', "import { errors } from '../..';", true],
    ['lib/schemas/libraries/x.ts', "import { errors } from '../../../errors/catalogue';", true],
    ['lib/schemas/x.ts', "import { serialise } from '../../json/serialise';", true],
    ['lib/response/errors/x.ts', "import { errors } from '../../../errors/catalogue';", false],
    ['lib/index.ts', "export { runCli } from '../../static/cli';", true],
    ['lib/client/x.ts', "import { own } from '../../support/values';", true],
    ['lib/errors/deep/x.ts', "import { errors } from '../../catalogue';", false],
    ['lib/response/x.ts', "import { stateOf } from '../../state/state';", false],
  ];
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', LINT, JSON.stringify(cases)], {
    cwd: root,
  });
  expect(JSON.parse(output.toString())).toEqual(cases.map(([, , isRefused]) => isRefused));
});

test('each file of lib/express says which internal it leans on', () => {
  const folder = join(root, 'lib/express');
  const silent = readdirSync(folder, { recursive: true }).filter(
    (name) => name.endsWith('.ts') && !readFileSync(join(folder, name), 'utf8').startsWith('// Leans on '),
  );
  expect(silent).toEqual([]);
});

test('outside schemas/, no code names a schema library', () => {
  const folder = join(root, 'lib');
  const naming = readdirSync(folder, { recursive: true }).filter(
    (name) =>
      /^(?!schemas).*\.ts$/.test(name) &&
      /zod|valibot|arktype|joi(?!n)|yup/i.test(readFileSync(join(folder, name), 'utf8')),
  );
  // celebrate's errors hold Joi's.
  expect(naming).toEqual([join('errors/foreign/validators.ts')]);
});
