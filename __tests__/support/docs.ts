import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './compile';

/** The text of each page, by its path from the project's root. */
export const pages = Object.fromEntries(
  ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].map((path) => [
    path,
    readFileSync(join(root, path), 'utf8'),
  ]),
);

export const blocksOf = (page, language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

/** Runs the example on a page that exports this name, and gives that export. */
export function exportOf(path, name, load) {
  const source = blocksOf(pages[path], 'ts').find((code) =>
    new RegExp(`^export \\w+ ${name}\\b`, 'm').test(code),
  );
  const exported = {};
  new Function(
    'exports',
    'require',
    ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 }),
  )(exported, load);
  return exported[name];
}
