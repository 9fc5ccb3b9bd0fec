import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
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

/** Runs an example, and gives its exports. */
export function runExample(source, load) {
  const exported = {};
  const code = ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
  new Function('exports', 'require', code)(exported, load);
  return exported;
}

/** Runs the example on a page that exports this name, and gives that export. */
export function exportOf(path, name, load) {
  const source = blocksOf(pages[path], 'ts').find((code) =>
    new RegExp(`^export \\w+ ${name}\\b`, 'm').test(code),
  );
  return runExample(source, load)[name];
}
