import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The layers of lib/, top first. A part imports only from the rows below its own. */
const LAYERS = [
  ['index', 'cli', 'openapi'],
  ['presets'],
  ['middlewares'],
  ['params', 'response'],
  ['request'],
  ['express'],
  ['state'],
  ['formats'],
  ['errors'],
  ['schemas', 'json'],
  ['support'],
];

function restrictImports(files, regex, message) {
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] } };
}

const layerRules = LAYERS.flatMap((row, at) =>
  row.map((part) => {
    const barred = [...LAYERS.slice(0, at + 1).flat(), 'client'].filter((other) => other !== part);
    const top = part === 'index' ? '\\./' : '(\\.\\./)+';
    return restrictImports(
      [`lib/${part}.ts`, `lib/${part}/**`],
      `^(${top}(${barred.join('|')})(/|$)|(\\.\\./)*\\.\\./?$|express-envelope)`,
      'A part imports only from the layers below it; see docs/contributing.md.',
    );
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['lib/**/*.ts', 'examples/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Express's types describe Node's request and response classes with interfaces.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreVoidReturningFunctions: true }],
    },
  },
  layerRules,
  restrictImports(['lib/client/**'], '^(?!\\./)', 'The client imports nothing from outside its own folder.'),
  // The rule above does not see `import('...')`, as a type or as a call.
  { files: ['lib/**'], rules: { 'no-restricted-syntax': ['error', 'TSImportType', 'ImportExpression'] } },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // Express tells an error handler by its four parameters, used or not.
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
);
