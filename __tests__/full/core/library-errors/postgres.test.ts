import { runNode } from '../../support/spawn';

// Each statement fails twice on one route.
let results;
beforeAll(async () => {
  results = (await runNode(['__tests__/full/fixtures/postgres.cjs'])).body;
}, 600_000);

test.each([
  ['uuid', '22P02'],
  ['integer', '22P02'],
  ['long', '22003'],
  ['nul', '22021'],
  ['json-nul', '22P05'],
  ['knex-uuid', '22P02'],
])('%s is a 400, and the log has its code %s once', (name, code) => {
  expect(results[name]).toMatchObject({
    body: { status: 400 },
    log: [expect.stringMatching(`GET /${name} answered 400 for \\w+ ${code},`)],
  });
});

test.each(['duplicate', 'knex-duplicate'])('%s is a quiet 409', (name) => {
  expect(results[name]).toMatchObject({ body: { status: 409 }, log: [] });
});

test.each(['orphan', 'in-use'])('%s is a 409, and the log has it once', (name) => {
  expect(results[name]).toMatchObject({
    body: { status: 409 },
    log: [expect.stringContaining('answered 409 for')],
  });
});

test.each([
  ['check', 'violates check constraint'],
  ['overflow', 'out of range'],
  ['date', 'for type date'],
  ['knex-date', 'select * from "books"'],
])('%s is a fault, and is logged each time', (name, line) => {
  expect(results[name]).toMatchObject({
    body: { status: 500 },
    log: [expect.stringContaining(line), expect.any(String)],
  });
});

test('no value is sent or logged', () => {
  expect(JSON.stringify(results)).not.toMatch(/secret|Emma|undefined|99999999999/);
});
