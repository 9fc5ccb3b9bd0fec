import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { root } from './compile';

/** The text of each page, by its path from the project's root. */
export const pages = Object.fromEntries(
  [
    'README.md',
    ...readdirSync(join(root, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ].map((path) => [path, readFileSync(join(root, path), 'utf8')]),
);

export const blocksOf = (page, language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

/** Gives an example of the reference the imports, the app and the router that the page says it assumes. */
function completeDefinition(code) {
  const index = readFileSync(join(root, 'lib/index.ts'), 'utf8');
  const exported = [...index.matchAll(/^export \{([^}]*)\}/gm)].flatMap(([, names]) => names.split(','));
  return `import express from 'express';
    import { ${exported.filter((name) => name.trim())} } from 'express-envelope';
    import { z } from 'zod';
    const app = express();
    const router = express.Router();
    ${code}`;
}

/** Each example as a whole program. The tutorial's files import each other, and are checked as examples/bookshelf. */
export const examples = Object.entries(pages)
  .filter(([path]) => path !== 'docs/tutorial.md')
  .flatMap(([path, page]) =>
    [...blocksOf(page, 'ts'), ...blocksOf(page, 'js')].map((code, at) => ({
      path,
      name: `${basename(path)}-${at + 1}`,
      code: path === 'docs/reference.md' ? completeDefinition(code) : code,
    })),
  );

const asCommonJs = (source) =>
  ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });

/** Runs an example, and gives its exports. */
export function runExample(source, load) {
  const exported = {};
  new Function('exports', 'require', asCommonJs(source))(exported, load);
  return exported;
}

/** Runs an example that may have an `await` at its top level. `globals` stand in for those of the same names. */
export function awaitExample(source, load, globals = {}) {
  const run = new Function(
    'exports',
    'require',
    ...Object.keys(globals),
    `return (async () => {${asCommonJs(source)}})()`,
  );
  return run({}, load, ...Object.values(globals));
}

/** Runs the example on a page that exports this name, and gives that export. */
export function exportOf(path, name, load) {
  const source = blocksOf(pages[path], 'ts').find((code) =>
    new RegExp(`^export \\w+ ${name}\\b`, 'm').test(code),
  );
  return runExample(source, load)[name];
}
