import { body, oneOf, query, validationResult } from 'express-validator6';
import { ask } from '../../../support/http';

test('express-validator 6 gives its field names, and no value', async () => {
  const handlers = [
    body('users.*.email').isEmail(),
    query('page').exists(),
    oneOf([body('a').exists(), body('b').exists()]),
    (req) => validationResult(req).throw(),
  ];
  const answer = await ask(handlers, { knownErrors: ['validators'] }, '', {
    json: { users: [{ email: 'hunter2' }] },
  });
  expect(answer.body.errors.map(({ pointer, rule, in: part }) => [pointer, rule, part])).toEqual([
    ['#/users/0/email', 'invalid', 'body'],
    ['#/page', 'required', 'query'],
    ['#', 'invalid', undefined],
  ]);
  expect(answer.text).not.toContain('hunter2');
});
