import { once } from 'node:events';
import { envelope, restApi } from 'express-envelope';
import { createClient } from 'express-envelope/client';
import { createApp } from '../../../examples/bookshelf/app';
import { shelve } from '../../../examples/bookshelf/client';
import { openDatabase } from '../../../examples/bookshelf/database';
import { describeApp } from '../../../examples/bookshelf/document';
import { checkedFetch } from '../../support/document';
import { send, serve } from '../../support/http';
import { runNode, startNode, withFile } from '../support/spawn';

const ada = { name: 'ada', password: 'long enough' };
const emma = { isbn: '9780141439587', title: 'Emma', author: 'Austen' };
const png = Buffer.from('89504e470d0a1a0a00ff', 'hex');

function coverForm(bytes, field = 'cover') {
  const form = new FormData();
  form.append(field, new Blob([bytes]), 'a.png');
  return form;
}

describe.each([
  ['restApi', () => restApi(), false],
  ['envelope', () => envelope({ required: false, knownErrors: ['databases'] }), true],
])('under %s', (_name, preset, requestEnvelope) => {
  let url;
  let call;
  let request;
  const misfits = [];
  afterEach(() => expect(misfits.splice(0)).toEqual([]));

  async function logIn(user) {
    const client = createClient({ url, requestEnvelope, fetch: request });
    const as = (method, path, payload = undefined) =>
      client.call(path, payload, { method }).catch(({ code }) => ({ code }));
    if (!user) return as;
    await as('POST', 'users', user);
    client.authToken = (await as('POST', 'login', user)).token;
    return as;
  }

  beforeEach(async () => {
    const app = createApp(openDatabase(':memory:'), preset());
    url = `${await serve(app)}/api`;
    request = checkedFetch(describeApp(app), misfits);
    call = await logIn(ada);
    await call('POST', 'books', emma);
  });

  test('a user signs up once, and the answer has no hash', async () => {
    expect(await call('POST', 'users', { ...ada, name: 'bob' })).toEqual({ id: 2, name: 'bob' });
    expect(await call('POST', 'users', ada)).toEqual({ code: 3005 });
    for (const wrong of [{ name: 'eve' }, { password: 'not the one' }])
      expect(await call('POST', 'login', { ...ada, ...wrong })).toEqual({ code: 2001 });
  });

  test('a book is read, changed and removed', async () => {
    expect(await call('GET', 'books/1')).toEqual({ id: 1, ...emma, status: 'unread' });
    await call('PATCH', 'books/1', { status: 'read' });
    expect(await call('GET', 'books/1')).toEqual({ id: 1, ...emma, status: 'read' });
    expect(await call('DELETE', 'books/1')).toBeUndefined();
    expect(await call('GET', 'books/1')).toEqual({ code: 3006 });
  });

  test('a text that SQLite would cut short is refused', async () => {
    expect(await call('PATCH', 'books/1', { title: '\0Emma' })).toEqual({ code: 3001 });
    expect(await call('POST', 'users', { ...ada, name: 'ada\0' })).toEqual({ code: 3001 });
    expect((await call('GET', 'books')).books).toMatchObject([emma]);
  });

  test('books are filtered and paged', async () => {
    await call('POST', 'books', { ...emma, isbn: '9780141439518', status: 'read' });
    await call('POST', 'books', {
      isbn: '9780141441146',
      title: 'Jane Eyre',
      author: 'Brontë',
      status: 'reading',
    });
    const found = async (query) => {
      const { total, books } = await call('GET', 'books', query);
      return [total, books.map(({ id }) => id)];
    };
    expect(await found({ author: 'Austen' })).toEqual([2, [1, 2]]);
    expect(await found({ status: ['read', 'reading'] })).toEqual([2, [2, 3]]);
    expect(await found({ limit: 1, offset: 1 })).toEqual([3, [2]]);
  });

  test('mistakes are refused', async () => {
    const [guest, bob] = [await logIn(), await logIn({ ...ada, name: 'bob' })];
    const answers = [
      await guest('POST', 'books', emma),
      await bob('DELETE', 'books/1'),
      await call('POST', 'books', emma),
      await call('POST', 'books', {}),
      await call('PATCH', 'books/1', { ownerId: 2 }),
      await call('GET', 'books', { limit: 0 }),
      await call('PUT', 'books/1/cover', coverForm('no image')),
      await call('PUT', 'books/1/cover', coverForm(png, 'photo')),
      await call('PUT', 'books/1/cover', coverForm(Buffer.alloc(2 ** 20 + 1))),
      await call('GET', 'books/1/cover'),
    ];
    expect(answers.map(({ code }) => code)).toEqual([
      2001, 2002, 3005, 3002, 3001, 3001, 3001, 3001, 1101, 3006,
    ]);
  });

  test('a cover comes back as a file', async () => {
    await call('PUT', 'books/1/cover', coverForm(png));
    const response = await request(`${url}/books/1/cover`, { method: 'GET' });
    expect(response.headers.get('content-disposition')).toMatch(/^attachment; filename="?cover-1.png/);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(png);
  });
});

describe('with its own preset', () => {
  const persuasion = { isbn: '9780141439686', title: '=Persuasion, "annotated"', author: 'Austen' };
  let url;
  let client;

  beforeEach(async () => {
    url = `${await serve(createApp(openDatabase(':memory:')))}/api`;
    client = createClient({ url, requestEnvelope: false });
    await client.call('users', ada);
    client.authToken = (await client.call('login', ada)).token;
  });

  test("the typed client finds a book by an error's details, and throws any other error", async () => {
    const ids = [];
    for (const book of [emma, persuasion, emma]) ids.push(await shelve(url, client.authToken, book));
    expect(ids).toEqual([1, 2, 1]);
    await expect(shelve(url, 'wrong', emma)).rejects.toMatchObject({ code: 'MissingAuth' });
  });

  test('an import that fails half way has reported what it added, and the export has just that', async () => {
    const progress = [];
    async function importBooks(books) {
      for await (const { data } of client.events('import', { books })) progress.push(data);
    }
    await expect(importBooks([persuasion, persuasion, emma])).rejects.toMatchObject({
      code: 'DuplicateIsbn',
      details: { bookId: 1 },
    });
    expect(progress).toEqual([{ id: 1, done: 1, total: 3 }]);
    expect((await send(url, '/export')).text).toBe(
      'isbn,title,author,status\r\n"9780141439686","\'=Persuasion, ""annotated""","Austen","unread"\r\n',
    );
  });

  test('an export goes on past its first page', async () => {
    const books = Array.from({ length: 250 }, (_book, index) => ({ ...emma, isbn: String(1e12 + index) }));
    for await (const { event } of client.events('import', { books })) expect(event).toBe('added');
    const lines = (await send(url, '/export')).text.trimEnd().split('\r\n').slice(1);
    expect(lines.map((line) => line.slice(1, 14))).toEqual(books.map(({ isbn }) => isbn));
  });
});

test.each([
  ['restApi', (body) => body, (body) => body],
  ['envelope', (payload) => ({ payload }), ({ payload }) => payload],
])('it runs as commands under %s', (PRESET, wrap, unwrap) =>
  withFile('', async (BOOKSHELF_DB) => {
    const run = async (line, input = undefined) => {
      const args = ['--import', 'tsx', '__tests__/full/fixtures/bookshelf-cli.cjs', ...line.split(' ')];
      return unwrap((await runNode(args, JSON.stringify(wrap(input)), { PRESET, BOOKSHELF_DB })).body);
    };
    await run('users --json-input -', ada);
    const { token } = await run('login --json-input -', ada);
    await run(`books --authToken=${token} --json-input -`, emma);
    expect(await run('books --status unread --limit 1')).toMatchObject({ total: 1, books: [emma] });
  }),
);

test('it keeps its data across a restart', () =>
  withFile('', async (BOOKSHELF_DB) => {
    for (const status of [201, 409]) {
      const server = startNode(['--import', 'tsx', 'examples/bookshelf/server.ts'], {
        BOOKSHELF_DB,
        PORT: '0',
      });
      try {
        const [url] = /http:\S+/.exec(await once(server.stdout, 'data'));
        expect((await send(url, '/api/users', { json: ada })).status).toBe(status);
      } finally {
        server.kill();
        await once(server, 'close');
      }
    }
  }));
