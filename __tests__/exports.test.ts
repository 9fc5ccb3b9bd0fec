import * as main from 'express-envelope';
import * as cli from 'express-envelope/cli';
import * as client from 'express-envelope/client';
import * as openapi from 'express-envelope/openapi';

test('the main entry has exactly these exports', () => {
  expect(Object.keys(main).sort()).toEqual([
    'ApiError',
    'annotate',
    'authenticate',
    'coerceParams',
    'deadline',
    'defineErrors',
    'dispatchCommand',
    'dumbDown',
    'dumbDownErrors',
    'envelope',
    'envelopeOf',
    'errors',
    'esmithRecord',
    'fossilFormat',
    'hints',
    'mergeEnvelope',
    'nethServerFormat',
    'problemFormat',
    'provide',
    'reply',
    'requireMode',
    'requireUser',
    'respond',
    'respondWithEvents',
    'restApi',
    'serviceErrorFormat',
    'sniffJson',
    'streamProgress',
    'toBool',
    'toInt',
    'unknownCommand',
    'validateParams',
    'validateRequest',
    'warn',
    'writeEnvelope',
    'writeErrors',
  ]);
});

test('the CLI entry has one export', () => {
  expect(Object.keys(cli)).toEqual(['runCli']);
});

test('the client entry has two exports', () => {
  expect(Object.keys(client).sort()).toEqual(['ClientError', 'createClient']);
});

test('the OpenAPI entry has one export', () => {
  expect(Object.keys(openapi)).toEqual(['openApi']);
});
