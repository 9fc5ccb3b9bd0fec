import express from 'express';
import { coerceParams, dumbDownErrors, requireUser, writeEnvelope, writeErrors } from 'express-envelope';
import { send } from '../../support/http';

// Two versions of this package can meet in one app. The older ones keep what a middleware says of itself under this key.
const OLDER_KEY = Symbol.for('express-envelope.description');

test.each([
  ['coerceParams', () => coerceParams({ n: 'int' }), { spec: [{ name: 'n' }] }],
  ['dumbDownErrors', () => dumbDownErrors({ paranoia: 3 }), { paranoia: 3 }],
  ['requireUser', () => requireUser(), { needsUser: true }],
])('an older copy can read what %s does', (_name, create, description) => {
  expect(create()[OLDER_KEY]).toMatchObject(description);
});

test("an older copy's dumbDownErrors hides an error that does not go through Express", async () => {
  const hide = dumbDownErrors({ paranoia: 3 });
  const olderHide = (error, req, res, next) => hide(error, req, res, next);
  olderHide[OLDER_KEY] = { paranoia: 3 };
  const app = express()
    .use(writeEnvelope({ wrapJson: true }))
    .get('/x', (_req, res) => res.status(404).json({ message: 'No row 7 in payroll' }))
    .use(olderHide, writeErrors());

  const { body, text } = await send(app, '/x');
  expect(body.resultCode).toBe('FOSSIL-3000');
  expect(text).not.toContain('payroll');
});
