import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import * as library from 'express-envelope';
import { createClient } from 'express-envelope/client';
import { VALIDATOR_NAMES } from '../../../lib/core/errors/issues';
import { WARNINGS } from '../../../lib/core/state/warnings';
import { root, typeErrors } from '../support/compile';
import { blocksOf, examples, pages } from '../support/docs';

const missingFrom = (path, names) => names.filter((name) => !new RegExp(`\`${name}\\b`).test(pages[path]));

test("the docs' examples compile", () => {
  const sources = examples.map(({ name, code }) => [`${name}.mts`, code]);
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
