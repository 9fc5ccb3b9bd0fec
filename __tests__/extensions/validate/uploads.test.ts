import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type } from 'arktype';
import { respond, restApi, validateParams, validateRequest } from 'express-envelope';
import express from 'express';
import Joi from 'joi';
import Joi17 from 'joi17';
import multer from 'multer';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as zm from 'zod/mini';
import { z as z3 } from 'zod3';
import { z as z320 } from 'zod320';
import { apiWith, appWith, form, logged, plain, send, showError } from '../../support/http';

const directory = mkdtempSync(join(tmpdir(), 'uploads-'));
afterAll(() => rmSync(directory, { recursive: true }));

const file = (name, content = name, mediaType = 'image/png') => ({ name, content, mediaType });
const [A, B] = [file('a'), file('b')];
const EMPTY_INPUT = file('', '', 'application/octet-stream');

function multipart(fields) {
  const parts = fields.map(([name, value]) => {
    const start = `--cut\r\nContent-Disposition: form-data; name="${name}"`;
    if (typeof value === 'string') return `${start}\r\n\r\n${value}\r\n`;
    return `${start}; filename="${value.name}"\r\nContent-Type: ${value.mediaType}\r\n\r\n${value.content}\r\n`;
  });
  return { body: `${parts.join('')}--cut--\r\n`, type: 'multipart/form-data; boundary=cut' };
}

/** A value with each `File` in it written as `<name:content>`. */
async function shown(value) {
  if (value instanceof File) return `<${value.name}:${await value.text()}>`;
  if (Array.isArray(value)) return Promise.all(value.map(shown));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(await shown(Object.entries(value)));
}

const showBody = async (_req, res) => res.json(await shown(res.locals.body ?? res.locals.params));

/** The checked body, or its issues as `path rule`. */
async function outcome(handlers, request, path = '/') {
  const { status, body } = await send(appWith(...handlers, showBody, showError), path, request);
  return status === 200 ? body : body.issues.map((issue) => `${issue.path.join('.')} ${issue.rule}`);
}

const upload = (body, fields, options = {}, parser = multer().any()) =>
  outcome([parser, validateRequest({ body }, options)], multipart(fields));

const zod = (lib, one) =>
  lib.object({ cover: one, back: lib.optional(one), photos: lib.optional(lib.array(one)) });
const valibot = (one) => v.object({ cover: one, back: v.nullish(one), photos: v.optional(v.array(one)) });
const joi = (lib, one = lib.object().instance(File)) =>
  lib.object({ cover: one.required(), back: one, photos: lib.array().items(one) });
const yupFile = yup.mixed((value) => value instanceof File);

describe.each([
  ['z.file()', zod(z, z.file())],
  [
    'z.instanceof(File), refined',
    zod(
      z,
      z.instanceof(File).refine(({ size }) => size > 0),
    ),
  ],
  ['zod/mini', zod(zm, zm.file())],
  [
    'Zod 3.25',
    zod(
      z3,
      z3.instanceof(File).refine(({ size }) => size > 0),
    ),
  ],
  ['Zod 3.20', zod(z320, z320.instanceof(Blob))],
  ['v.file()', valibot(v.pipe(v.file(), v.maxSize(9)))],
  ['v.blob()', valibot(v.blob())],
  ['v.instance(File)', valibot(v.instance(File))],
  ['ArkType', type({ cover: 'File', 'back?': 'File | null', 'photos?': 'File[]' })],
  ['Joi 18', joi(Joi)],
  ['Joi 17', joi(Joi17)],
  ['Yup', yup.object({ cover: yupFile.required(), back: yupFile, photos: yup.array(yupFile) })],
])('an upload for %s', (_library, body) => {
  const cover = '<a:a>';
  test.each([
    ['one file and no text', [['cover', A]], { cover }],
    [
      'one file for a list',
      [
        ['cover', A],
        ['photos', B],
      ],
      { cover, photos: ['<b:b>'] },
    ],
    [
      'a list with []',
      [
        ['cover', A],
        ['photos[]', B],
        ['photos[]', A],
      ],
      { cover, photos: ['<b:b>', cover] },
    ],
    [
      'a numbered list',
      [
        ['cover', A],
        ['photos[1]', B],
        ['photos[0]', A],
      ],
      { cover, photos: [cover, '<b:b>'] },
    ],
    [
      'empty inputs',
      [
        ['cover', ''],
        ['cover', A],
        ['back', EMPTY_INPUT],
        ['back', ''],
        ['photos[]', ''],
      ],
      { cover },
    ],
    [
      'a file that is not named',
      [
        ['cover', A],
        ['other', B],
      ],
      { cover },
    ],
    ['no file', [['cover', EMPTY_INPUT]], ['cover required']],
    [
      'two files for one',
      [
        ['cover', A],
        ['cover', B],
      ],
      ['cover invalid'],
    ],
    ['text for a file', [['cover', 'a.png']], ['cover invalid']],
  ])('%s', async (_title, fields, expected) => {
    expect(await upload(body, fields)).toEqual(expected);
    expect(await upload(body, fields, { coerce: false })).toEqual(expected);
    expect(await outcome([multer().any(), validateParams(body)], multipart(fields))).toEqual(expected);
  });

  test('JSON that looks like a file is none', async () => {
    const json = { cover: { fieldname: 'cover', originalname: 'a', path: __filename, size: 1 } };
    expect(await outcome([restApi().before, validateRequest({ body })], { json })).toEqual(['cover invalid']);
  });
});

const Cover = z.object({ cover: z.file() });

describe.each([
  ['memory', {}],
  ['disk', { dest: directory }],
])('from %s', (_storage, options) => {
  test.each([
    ['single', multer(options).single('cover')],
    ['array', multer(options).array('cover')],
    ['fields', multer(options).fields([{ name: 'cover' }])],
    ['any', multer(options).any()],
  ])("multer's %s gives a whole File, and keeps its own", async (_mode, parser) => {
    const snapshot = (req) => JSON.stringify([req.file, req.files, req.body]);
    const remember = (req, res, next) => ((res.locals.before = snapshot(req)), next());
    async function report(req, res) {
      const { cover } = res.locals.body;
      const content = await new Response(cover.stream()).text();
      res.json([cover.name, cover.type, cover.size, content, snapshot(req) === res.locals.before]);
    }
    const app = appWith(parser, remember, validateRequest({ body: Cover }), report);
    const { body } = await send(app, '/', multipart([['cover', file('a.png', 'PNG')]]));
    expect(body).toEqual(['a.png', 'image/png', 3, 'PNG', true]);
  });
});

test("multer's none leaves a file absent", async () => {
  expect(await upload(Cover, [['title', 'Emma']], {}, multer().none())).toEqual(['cover required']);
});

test.each([
  ['nothing', {}],
  ['a URL', { path: 'https://files.example/a' }],
])(
  'a storage engine that gives %s is a server error, only if the schema names the file',
  async (_gives, info) => {
    const storage = {
      _handleFile: (_req, { stream }, done) => stream.resume().on('end', () => done(null, info)),
      _removeFile: (_req, _file, done) => done(null),
    };
    const { before, after } = restApi();
    const check = validateRequest({ body: Cover.partial() });
    const app = appWith(before, multer({ storage }).any(), check, showBody, after);
    expect((await send(app, '/', multipart([['other', A]]))).status).toBe(200);
    expect((await send(app, '/', multipart([['cover', A]]))).status).toBe(500);
    expect(logged()).toContain('"cover", which is neither in memory nor on disk');
  },
);

const Nested = z.object({ book: z.object({ pages: z.int().optional(), cover: z.file().optional() }) });
const Photos = z.object({ photos: z.array(z.file()).optional() });
const Items = z.object({ items: z.array(z.object({ photo: z.file() })).optional() });
const Either = z.object({ cover: z.union([z.file(), z.url()]).default('https://a.example') });
const Kinds = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('link'), cover: z.url() }),
  z.object({ kind: z.literal('file'), cover: z.file() }),
]);

test.each([
  [
    'in an object',
    Nested,
    [
      ['book[pages]', '3'],
      ['book[cover]', A],
    ],
    { book: { pages: 3, cover: '<a:a>' } },
  ],
  ['in a list of objects', Items, [['items[0][photo]', A]], { items: [{ photo: '<a:a>' }] }],
  ['under a name with brackets', z.object({ 'a[]': z.array(z.file()) }), [['a[]', A]], { 'a[]': ['<a:a>'] }],
  ['in a record', z.record(z.string(), z.file()), [['x', A]], { x: '<a:a>' }],
  ['in a union with a default', Either, [['cover', A]], { cover: '<a:a>' }],
  ['as text in that union', Either, [['cover', 'https://b.example']], { cover: 'https://b.example' }],
  [
    'in a union of objects',
    Kinds,
    [
      ['kind', 'file'],
      ['cover', A],
    ],
    { kind: 'file', cover: '<a:a>' },
  ],
  ['after a converter', z.preprocess((sent) => sent, Cover), [['cover', A]], { cover: '<a:a>' }],
  ['of no bytes', Cover, [['cover', file('a', '')]], { cover: '<a:>' }],
  [
    'below text',
    Nested,
    [
      ['book', 'x'],
      ['book[cover]', A],
    ],
    ['book.cover invalid', 'book invalid'],
  ],
  ['with a key for an index', Photos, [['photos[x]', A]], ['photos invalid_format']],
  ['with no index', Items, [['items[][photo]', A]], ['items invalid_format']],
  ['with a huge index', Photos, [['photos[99999999]', A]], ['photos.99999999 too_long']],
  ['named __proto__', z.record(z.string(), z.file()), [['__proto__', A]], ['__proto__ invalid']],
])('a file %s', async (_title, body, fields, expected) => {
  expect(await upload(body, fields)).toEqual(expected);
});

describe.each([
  ['Zod', z.object({ cover: z.file().min(2).max(3).mime('image/png') })],
  ['Valibot', v.object({ cover: v.pipe(v.file(), v.minSize(2), v.maxSize(3), v.mimeType(['image/png'])) })],
])("%s's rules for a file", (_library, body) => {
  test.each([
    ['too_short', file('a', '1')],
    ['too_long', file('a', '1234')],
    ['not_included', file('a', '12', 'text/plain')],
  ])('give %s', async (rule, sent) => {
    expect(await upload(body, [['cover', sent]])).toEqual([`cover ${rule}`]);
  });
});

const hasName = (value) => typeof value?.name === 'string';

test.each([
  ['strict', z.strictObject({ title: z.string() })],
  ['open', z.looseObject({ title: z.string() })],
  ['any', z.object({ title: z.string(), cover: z.any().optional() })],
  ['custom', z.object({ title: z.string(), cover: z.custom(() => true).optional() })],
  ['JSON with a name', z.object({ title: z.string(), cover: z.custom(hasName).optional() })],
  ['JSON with a name, in Yup', yup.object({ title: yup.string(), cover: yup.mixed(hasName) })],
  ['other class', z3.object({ title: z3.string(), cover: z3.instanceof(URL).optional() })],
  ['mixed', yup.object({ title: yup.string(), cover: yup.mixed() })],
])('a schema that names no file does not see one: %s', async (_kind, body) => {
  expect(
    await upload(body, [
      ['title', 'Emma'],
      ['cover', A],
    ]),
  ).toEqual({ title: 'Emma' });
});

test('a File that the app has put in req.body counts', async () => {
  const own = (req, _res, next) => ((req.body.cover = new File(['own'], 'own')), next());
  const handlers = [multer().any(), own, validateRequest({ body: Cover })];
  expect(await outcome(handlers, multipart([['cover', A]]))).toEqual({ cover: '<own:own>' });
});

const fileOf = ({ buffer }) => new File([buffer], 'own');

test.each([
  ['a path', z.union([z.file(), z.string()]), () => '/covers/a', '/covers/a'],
  ['bytes', z.union([z.file(), z.instanceof(Buffer).transform(String)]), ({ buffer }) => buffer, 'a'],
  ["multer's own object", z.preprocess(fileOf, z.file()), (sent) => sent, '<own:a>'],
  ["a list of multer's objects", z.array(z.preprocess(fileOf, z.file())), (sent) => [sent], ['<own:a>']],
])("%s that the app has put in a file's place counts", async (_title, cover, valueFor, expected) => {
  const own = (req, _res, next) => ((req.body.cover = valueFor(req.file)), next());
  const body = z.object({ cover });
  for (const check of [validateRequest({ body }), validateParams(body)]) {
    const handlers = [multer().single('cover'), own, check];
    expect(await outcome(handlers, multipart([['cover', A]]))).toEqual({ cover: expected });
  }
});

test.each([
  ['joins the text of a list', z.array(z.union([z.file(), z.string()])), { cover: ['old', '<a:a>'] }],
  ['is rejected beside text, where only a file fits', z.file().optional(), ['cover invalid']],
])('a file %s', async (_title, cover, expected) => {
  const fields = [
    ['cover', 'old'],
    ['cover', A],
  ];
  expect(await upload(z.object({ cover }), fields)).toEqual(expected);
});

test('an empty file input of a URL-encoded form is absent', async () => {
  const parser = express.urlencoded({ extended: false });
  expect(await outcome([parser, validateRequest({ body: Cover.partial() })], form('cover='))).toEqual({});
});

test.each([{}, { coerce: false }])(
  'validateParams merges a file with the query, given %j',
  async (options) => {
    const check = validateParams(Cover.extend({ title: z.string() }), options);
    const merged = await outcome([multer().any(), check], multipart([['cover', A]]), '/?title=Emma');
    expect(merged).toEqual({ cover: '<a:a>', title: 'Emma' });
  },
);

test('a use list takes multer under an optional envelope, and replace puts the File in req.body', async () => {
  const use = [multer().single('cover'), validateRequest({ body: Cover }, { replace: true })];
  const routes = { '/x': respond({ use }, (req) => shown(req.body)) };
  const app = apiWith(routes, { required: false });
  expect((await send(app, '/json/x', multipart([['cover', A]]))).body.payload).toEqual({ cover: '<a:a>' });
});

test("a rejected file's content is not in the response", async () => {
  const check = validateRequest({ body: z.object({ cover: z.file().max(1) }) });
  const app = apiWith({ '/x': [multer({ dest: directory }).any(), check] }, plain);
  const { status, text } = await send(app, '/json/x', multipart([['cover', file('a', 'secret')]]));
  expect([status, text.includes('secret'), text.includes(directory)]).toEqual([400, false, false]);
});

describe('the cost of a form', () => {
  /** Puts a list in the body, and counts how often one of its indexes is looked at. */
  function watchedList(name, list) {
    const looks = { count: 0 };
    const counted = (trap) => (target, key) => {
      if (/^\d+$/.test(String(key))) looks.count += 1;
      return Reflect[trap](target, key);
    };
    function put(req, _res, next) {
      req.body[name] = new Proxy(list, { has: counted('has'), get: counted('get') });
      next();
    }
    return { looks, parser: [multer().any(), put] };
  }
  const schema = z.object({ photos: z.array(z.union([z.file(), z.string()])) });

  test.each(['other', 'photos'])('does not grow with the index in %s[100000]', async (name) => {
    const { looks, parser } = watchedList(name, Object.assign([], { 100_000: 'x' }));
    const fields = [['photos', A]];
    expect(await upload(schema, fields, {}, parser)).toEqual({ photos: expect.arrayContaining(['<a:a>']) });
    expect(looks.count).toBeLessThan(20);
  });

  test('does not grow with the files times the fields of one name', async () => {
    const { looks, parser } = watchedList('photos', Array(50).fill('x'));
    const { photos } = await upload(schema, Array(50).fill(['photos', A]), {}, parser);
    expect(photos).toHaveLength(100);
    expect(looks.count).toBeLessThan(500);
  });
});
