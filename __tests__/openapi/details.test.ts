import {
  defineErrors,
  errors,
  fossilFormat,
  nethServerFormat,
  problemFormat,
  provide,
  respond,
  restApi,
  serviceErrorFormat,
} from 'express-envelope';
import { z } from 'zod';
import { answerChecker, documented, faultsOf } from '../support/document';
import { send } from '../support/http';

const hall = defineErrors({
  SeatTaken: { status: 409, text: 'Taken', details: z.object({ row: z.int() }) },
  ShowMoved: { status: 409, text: 'Moved', details: z.object({ to: z.date() }).optional() },
  TooYoung: { status: 403, text: 'Too young', details: z.object({ age: z.int() }) },
  HallClosed: { status: 409, text: 'Closed' },
});
const THROWN = [
  () => hall.SeatTaken({ details: { row: 1 } }),
  () => hall.ShowMoved({ details: { to: new Date(0) } }),
  () => hall.ShowMoved({ details: undefined }),
  () => hall.TooYoung({ details: { age: 18 } }),
  () => hall.SeatTaken({ details: {} }),
  () => hall.HallClosed(),
  () => errors.Conflict(),
  () => errors.Gone(),
];
const byName = problemFormat({ code: 'name' });

function hallApi(options) {
  const use = [provide({ errors: [hall.TooYoung] }, () => undefined)];
  const declared = [hall.SeatTaken, hall.ShowMoved, hall.HallClosed, errors.NotFound];
  const addRoutes = (router) =>
    router
      .get(
        '/seats/:index',
        respond({ use, errors: declared }, (req) => THROWN[req.params.index]()),
      )
      .get(
        '/plain',
        respond({ errors: [hall.HallClosed] }, () => 1),
      );
  return documented(addRoutes, {}, restApi(options));
}

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const contentAt = (document, path, status) =>
  document.paths[path].get.responses[status].content['application/problem+json'];

test.each([
  ['names', { format: byName }, true],
  ['names with status 200', { format: byName, httpStatus: 'always-200' }, true],
  ['a paranoia that depends on the request', { format: byName, paranoia: () => 2 }, true],
  ['a fixed paranoia', { format: byName, paranoia: 1 }, false],
  ['numbers', {}, false],
  ["Fossil's format", { format: fossilFormat() }, false],
  ["SetOps' format", { format: serviceErrorFormat() }, false],
  ["NethServer's format", { format: nethServerFormat() }, false],
])('under %s the document is valid and true', async (_case, options, narrows) => {
  const { app, document } = hallApi(options);
  expect(await faultsOf(document)).toBeUndefined();
  expect(JSON.stringify(document).includes('OtherProblem')).toBe(narrows);
  const check = answerChecker(document);
  for (const index of THROWN.keys()) {
    const { status, headers, text } = await send(app, `/api/seats/${index}`);
    check('GET', `/api/seats/${index}`, { status, type: headers['content-type'], text });
  }
});

test('a status has its own detailed problems and OtherProblem, and other routes keep Problem', () => {
  const { document } = hallApi({ format: byName });
  const at = (status) => contentAt(document, '/api/seats/{index}', status);
  expect(at(409).schema.oneOf).toEqual(['SeatTakenProblem', 'ShowMovedProblem', 'OtherProblem'].map(ref));
  expect(at(409).schema.discriminator).toMatchObject({
    propertyName: 'code',
    mapping: { SeatTaken: ref('SeatTakenProblem').$ref, HallClosed: ref('OtherProblem').$ref },
  });
  expect(Object.keys(at(409).examples)).toEqual(['HallClosed']);
  expect(at(403).schema.oneOf).toEqual(['TooYoungProblem', 'OtherProblem'].map(ref));
  expect([at(404).schema, at('default').schema]).toEqual([ref('OtherProblem'), ref('OtherProblem')]);
  expect(contentAt(document, '/api/plain', 409).schema).toEqual(ref('Problem'));
});

test.each([[{ row: 'one' }], [undefined]])('the document does not allow the details %j', async (details) => {
  const { app, document } = hallApi({ format: byName });
  const text = JSON.stringify({ ...(await send(app, '/api/seats/0')).body, details });
  const response = { status: 409, type: 'application/problem+json', text };
  expect(() => answerChecker(document)('GET', '/api/seats/0', response)).toThrow('oneOf');
});

test('two errors of one name with different details throw', () => {
  const { SeatTaken } = defineErrors({ SeatTaken: { status: 409, text: 'Taken' } });
  const addRoute = (router) =>
    router.get(
      '/x',
      respond({ errors: [SeatTaken, hall.SeatTaken] }, () => 1),
    );
  expect(() => documented(addRoute, {}, restApi({ format: byName }))).toThrow(
    /\/api\/x.*named SeatTaken.*rename one/,
  );
});
