import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as library from 'express-envelope';
import { createClient } from 'express-envelope/client';
import { VALIDATOR_NAMES } from '../../../lib/core/errors/issues';
import { WARNINGS } from '../../../lib/core/state/warnings';
import { root, typeErrors } from '../support/compile';
import { blocksOf, examples, pages } from '../support/docs';

const missingFrom = (path, names) => names.filter((name) => !new RegExp(`\`${name}\\b`).test(pages[path]));

/** Examples are compiled one by one, so an import of another example of the page is replaced with that one's code. */
function withImportedExample({ path, code }) {
  const codeOf = (name) => blocksOf(pages[path], 'ts').find((other) => other.startsWith(`// ${name}.mts\n`));
  return code.replace(/^import type .* from '\.\/(\w+)\.mjs';$/m, (line, name) => codeOf(name) ?? line);
}

test("the docs' examples compile", () => {
  const sources = examples.map((example) => [`${example.name}.mts`, withImportedExample(example)]);
  expect(sources.length).toBeGreaterThan(15);
  expect(typeErrors(Object.fromEntries(sources))).toEqual([]);
});

test('the tutorial ends with the files of the bookshelf example', () => {
  const saved = Object.fromEntries(
    blocksOf(pages['docs/tutorial.md'], 'ts').map((code) => /^\/\/ (\S+)\n(.*)/s.exec(code).slice(1)),
  );
  const folder = join(root, 'examples/bookshelf');
  for (const name of readdirSync(folder)) expect(saved[name]).toBe(readFileSync(join(folder, name), 'utf8'));
});

test('the table of result codes is the catalogue', () => {
  const rows = [...pages['docs/errors.md'].matchAll(/^\| \d{4} .*/gm)].map(([row]) =>
    row.split(/ *\| */).slice(1, -1),
  );
  expect(rows).toEqual(
    Object.values(library.errors).map(({ code, name, kind, status, temporary, text }) => [
      String(code),
      `\`${name}\``,
      kind,
      temporary ? `${status}, temporary` : String(status),
      text,
    ]),
  );
});

test('the table of errors that are named after a status is true', () => {
  const rows = [
    ...pages['docs/errors.md'].matchAll(/^\| `errors\.(\w+)\(\)` +\| (\d+) +\| `(\w+)` +\| (\d+)/gm),
  ];
  expect(rows).toHaveLength(8);
  for (const [, factory, status, name, code] of rows)
    expect(library.errors[factory]()).toMatchObject({ status: Number(status), name, code: Number(code) });
});

test('every export, validator name and warning is documented', () => {
  const types = readFileSync(join(root, 'lib/index.ts'), 'utf8')
    .replace(/^\/\/.*/gm, '')
    .match(/\b[A-Z]\w+/g);
  expect(
    missingFrom('docs/reference.md', [
      ...Object.keys(library),
      ...types.filter((name) => !name.endsWith('Options')),
    ]),
  ).toEqual([]);
  expect(missingFrom('docs/parameters.md', VALIDATOR_NAMES)).toEqual([]);
  for (const code of Object.values(WARNINGS)) expect(pages['docs/responses.md']).toContain(`| ${code} `);
});

test.each(Object.keys(library))(
  '%s has a section with an example in the reference, and one in its hover',
  (name) => {
    const section = pages['docs/reference.md']
      .split(/^### /m)
      .find((one) => one.split('\n')[0].includes(`\`${name}\``));
    expect(blocksOf(section, 'ts')[0]).toContain(name);
    const index = readFileSync(join(root, 'lib/index.ts'), 'utf8');
    const [, file] = new RegExp(`export \\{[^}]*\\b${name}\\b[^}]*\\} from '(.+)'`).exec(index);
    const source = readFileSync(join(root, 'lib', `${file}.ts`), 'utf8');
    expect(source).toMatch(new RegExp(`@example\\n(?: \\*.*\\n)+(?://.*\\n)?export \\w+ ${name}\\b`));
  },
);

test.each([
  ...['envelope', 'restApi', 'authenticate', 'fossilFormat', 'problemFormat', 'hints'].map((name) => [
    'reference',
    library[name],
  ]),
  ['reference', library.errors.Denied],
  ['reference', (options) => library.respond(options, () => 1)],
  ['reference', (options) => library.coerceParams({ a: options })],
  ['reference', (options) => library.defineErrors({ A: options })],
  ['reference', (options) => library.reply({ setHeader() {} }, 1, options)],
  ['reference', (options) => library.streamProgress({ setHeader() {} }, options)],
  ['client', (options) => createClient({ url: '/', ...options })],
])('the %s page has every option of function %#', (page, take) => {
  let message = '';
  try {
    take({ wrong: 1 });
  } catch (error) {
    ({ message } = error);
  }
  expect(missingFrom(`docs/${page}.md`, /; use (.+)/.exec(message)[1].split(', '))).toEqual([]);
});

test('links lead to pages and headings that exist, and the README lists every page', () => {
  const anchorsOf = (page) =>
    [...page.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const [path, page] of Object.entries(pages)) {
    for (const [link, file, anchor] of page
      .replace(/```.*?```/gs, '')
      .matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? posix.join(posix.dirname(path), file) : path;
      const isGood = anchor ? anchorsOf(pages[target]).includes(anchor) : existsSync(join(root, target));
      expect([path, link, isGood]).toEqual([path, link, true]);
    }
    if (path !== 'README.md') expect(pages['README.md']).toContain(`](${path})`);
  }
});

describe('what the pages name in the repository', () => {
  const texts = { ...pages, 'SECURITY.md': readFileSync(join(root, 'SECURITY.md'), 'utf8') };
  const { scripts, version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const matchesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, match]) => match);

  /** A path that starts with one of the repository's folders, in prose or in a command. */
  const FROM_ROOT =
    /(?<![\w/.@-])((?:lib|dist|docs|examples|bench|scripts|__tests__|\.ci|\.github)\/[\w./-]*[\w/])/g;
  /** A folder, or a file in a folder, between backticks. A bare file name may be one of the reader's own. */
  const QUOTED = /`((?:[\w-]+\/)+(?:[\w.-]+\.(?:[cm]?[jt]s|json|md))?)`/g;
  const exists = (path) =>
    ['', 'lib', 'lib/core', 'lib/extensions'].some((base) => existsSync(join(root, base, path)));
  const missingPaths = (text) =>
    [...matchesIn(text, FROM_ROOT), ...matchesIn(text, QUOTED)].filter((path) => !exists(path));

  test('a missing path is noticed, and a media type or a route is not taken for a path', () => {
    const text =
      'Run node bench/gone.mjs. See `request/gone.ts`, `gone/`, `request/`, `text/plain` and `/docs/x`.';
    expect(missingPaths(text)).toEqual(['bench/gone.mjs', 'request/gone.ts', 'gone/']);
  });

  test.each(Object.keys(texts))('the paths and npm scripts of %s exist', (path) => {
    expect(missingPaths(texts[path])).toEqual([]);
    expect(
      matchesIn(texts[path], /npm run (?:-\S+ )*([\w:-]+)/g).filter((name) => !(name in scripts)),
    ).toEqual([]);
  });

  test.each(['README.md', 'docs/tutorial.md'])('%s installs the tarball of this version', (path) => {
    expect(matchesIn(texts[path], /express-envelope-([\d.]+)\.tgz/g)).toEqual([version]);
  });
});
