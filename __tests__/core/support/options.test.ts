import * as library from 'express-envelope';
import { appWith, send, showError } from '../../support/http';

const { coerceParams, dumbDownErrors, envelope, errors, fossilFormat, mergeEnvelope, sniffJson } = library;

test.each([
  [
    () => dumbDownErrors({ paranoia: 5 }),
    'dumbDownErrors: paranoia must be 0, 1, 2 or 3, or a function of the request, got 5',
  ],
  [() => dumbDownErrors(), 'dumbDownErrors: paranoia must be 0, 1, 2 or 3'],
  [() => sniffJson({ limt: 1 }), 'sniffJson: unknown option "limt"; use types, limit, '],
  [
    () => sniffJson({ limit: '2 megs' }),
    "sniffJson: limit must be a number of bytes or a size such as '500kb', got '2 megs'",
  ],
  [() => sniffJson({ types: 'text/plain' }), 'sniffJson: types must be an array of media types'],
  [() => sniffJson({ trustedOrigins: ['https://a.example/'] }), 'without a path'],
  [() => mergeEnvelope({ required: 'no' }), "mergeEnvelope: required must be true or false, got 'no'"],
  [() => mergeEnvelope(null), 'mergeEnvelope: options must be a plain object, got null'],
  [() => envelope({ httpStatus: 200 }), "envelope: httpStatus must be 'always-200' or 'real', got 200"],
  [() => envelope({ format: fossilFormat }), 'such as fossilFormat() with its parentheses'],
  [() => envelope({ requestEnvelope: false, required: true }), 'envelope: required has no effect'],
  [() => library.writeEnvelope({ onError() {} }), 'writeEnvelope: unknown option "onError"'],
  [() => library.writeErrors({ onError: console }), 'writeErrors: onError must be a function'],
  [() => library.unknownCommand({ code: 1 }), 'it takes none'],
  [() => fossilFormat({ marker: 'payload' }), 'a key that the envelope does not use already'],
  [() => coerceParams({ a: 'integer' }), "coerceParams: the type of a must be 'string', 'int', "],
  [() => coerceParams({ a: { type: 'int', maximum: 1 } }), 'coerceParams: a: unknown option "maximum"'],
  [() => coerceParams({ a: { type: 'int', default: '1' } }), 'a: default must be of type int'],
  [() => coerceParams({ a: { type: 'int', default: 0, min: 1 } }), 'a: default must be at least 1, got 0'],
  [() => coerceParams({ a: { type: 'int', default: 1, required: true } }), 'cannot have a default'],
  [() => coerceParams({ a: { type: 'int', min: 2, max: 1 } }), 'min must not exceed max'],
  [() => coerceParams({ a: { type: 'bool', max: 1 } }), 'do not apply to bool'],
  [() => coerceParams({ a: { type: 'int', oneOf: ['1'] } }), 'each of oneOf must be of type int'],
  [() => coerceParams({ a: 'int', b: { type: 'int', alias: 'a' } }), '"a" names two parameters'],
  [() => coerceParams({}, null), 'coerceParams: options must be a plain object'],
  [() => errors.Denied(new Error('x')), 'Denied: the text must be a string'],
  [() => errors.Denied('x', new Error('x')), 'Denied: options must be a plain object'],
  [
    () => errors.Denied({ issues: [{ path: 'a' }] }),
    'issues must be an array of { path: [...], rule, message }',
  ],
  [() => library.reply({ a: 1 }), "reply: its first argument must be Express's res"],
  [() => library.warn({ setHeader() {} }, 1000, 'x'), 'warn: code must be an integer from 1 to 999'],
  [() => library.envelopeOf({}), "envelopeOf: its argument must be Express's req"],
  [() => library.authenticate(), 'authenticate: verify must be a function, got undefined'],
  [() => library.authenticate({ verify() {}, localUser: true }), 'localUser must be a user'],
  [() => library.authenticate({ verify() {}, cookie: 'a b' }), "cookie must be a cookie's name"],
  [() => library.requireUser('admin'), 'requireUser: its argument must be a function'],
  [() => library.requireMode('CLI'), "requireMode: the mode must be 'http' or 'cli', got 'CLI'"],
  [() => library.deadline('5s'), 'deadline: the time in milliseconds must be an integer from 1'],
  [() => library.validateParams({ a: 'int' }), 'validateParams: the schema must be a Standard Schema'],
  [() => library.problemFormat({ typeBase: 'errors' }), 'problemFormat: typeBase must be a URI'],
  [() => library.hints({ count: 1 }), 'hints: unknown option "count"'],
  [() => library.esmithRecord('a', 'b', { type: 'c' }), '"type" is reserved'],
  [() => library.esmithRecord('a', 'b', { name: 'c' }), '"name" is reserved'],
  [() => library.streamProgress({ setHeader() {} }, { event: 'e', steps: [() => 1] }), '{ action, run }'],
  [() => library.dumbDown(1271, 4), 'dumbDown: level must be 0, 1, 2 or 3, got 4'],
])('misuse %# names the cause and the fix', (misuse, message) => {
  expect(misuse).toThrow(message);
});

test.each([
  'envelope',
  'sniffJson',
  'mergeEnvelope',
  'coerceParams',
  'unknownCommand',
  'dumbDownErrors',
  'writeEnvelope',
  'writeErrors',
  'respond',
  'dispatchCommand',
  'authenticate',
  'requireUser',
  'requireMode',
  'deadline',
  'validateParams',
])('%s, mounted uncalled, names the fix', async (name) => {
  const { body } = await send(appWith(library[name], showError), '/');
  expect(body.message).toBe(`${name}: it was mounted without being called; write ${name}(...), not ${name}`);
});
