import { dirname, relative, resolve, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import regexp from 'eslint-plugin-regexp';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The parts of lib/, from the outside in. A part imports only from the rows below its own. */
const ROWS = [
  // Assemblies
  'index cli openapi',
  'presets route-list',
  // Extensions
  'extensions/auth extensions/deadline',
  'extensions/validate extensions/respond',
  'extensions/compose',
  'extensions/schemas extensions/streams',
  // Core
  'core/middlewares',
  'core/params core/response',
  'core/request',
  'core/express',
  'core/state',
  'core/formats core/json',
  'core/app-errors core/log',
  'core/library-errors',
  'core/errors',
  'core/support',
].map((row) => row.split(' '));

/** The entry of `ROWS` that a path belongs to, such as `core/errors`. */
function partOf(path) {
  const inLib = relative(resolve(import.meta.dirname, 'lib'), path).replaceAll(sep, '/');
  return /^(?:core\/|extensions\/)?[\w-]*/.exec(inLib)[0];
}

const rowOf = (part) => ROWS.findIndex((row) => row.includes(part));

function mayImport(file, specifier) {
  const importer = partOf(file);
  const isPackage = !specifier.startsWith('.');
  // The client runs in browsers, and has no dependency.
  if (isPackage) return importer !== 'client' && !specifier.startsWith('express-envelope');

  const imported = partOf(resolve(dirname(file), specifier));
  if (importer === imported) return true;
  const isListed = rowOf(importer) >= 0;
  return isListed && rowOf(imported) > rowOf(importer);
}

const rings = {
  create: (context) => ({
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration'({ source }) {
      if (source && !mayImport(context.filename, source.value))
        context.report({ node: source, message: 'Imports point inward; see docs/contributing.md.' });
    },
  }),
};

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
  {
    files: ['lib/**/*.ts'],
    plugins: { local: { rules: { rings } } },
    // The first rule does not see `import('...')`, as a type or as a call.
    rules: { 'local/rings': 'error', 'no-restricted-syntax': ['error', 'TSImportType', 'ImportExpression'] },
  },
  {
    // A pattern that is slower than linear lets one long request stall the server.
    files: ['lib/**/*.ts'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }],
    },
  },
  {
    files: ['examples/bookshelf/*.ts'],
    rules: { '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }] },
  },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  // Express tells an error handler by its four parameters, used or not.
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
);
