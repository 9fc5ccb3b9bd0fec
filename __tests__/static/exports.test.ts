import * as main from 'express-envelope';

test('the main entry has exactly these exports', () => {
  expect(Object.keys(main).sort()).toEqual([
    'ApiError',
    'coerceParams',
    'defineErrors',
    'dumbDown',
    'dumbDownErrors',
    'envelope',
    'envelopeOf',
    'errors',
    'fossilFormat',
    'mergeEnvelope',
    'reply',
    'respond',
    'sniffJson',
    'toBool',
    'toInt',
    'unknownCommand',
    'warn',
    'writeEnvelope',
    'writeErrors',
  ]);
});
