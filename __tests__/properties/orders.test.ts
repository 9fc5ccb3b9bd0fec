import express from 'express';
import {
  coerceParams,
  dumbDownErrors,
  errors,
  fossilFormat,
  mergeEnvelope,
  reply,
  sniffJson,
  unknownCommand,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import fc from 'fast-check';
import { closeServers, drain, hinted, send } from '../support/http';
import { property } from '../support/property';

function handler(req, res) {
  res.set('X-Handled', 'yes');
  if (req.headers['x-fail']) throw errors.ResourceNotFound('No row 7 in payroll');
  reply(res, { params: res.locals.params, body: req.body });
}

/** In the right order. */
const PARTS = {
  writeEnvelope: () => writeEnvelope({ format: fossilFormat({ marker: 'acme' }), httpStatus: 'real' }),
  sniffJson: () => sniffJson(),
  mergeEnvelope: () => mergeEnvelope(),
  coerceParams: () => coerceParams({ limit: { type: 'int', default: 20, max: 100 } }),
  handler: () => handler,
  unknownCommand: () => unknownCommand(),
  dumbDownErrors: () => dumbDownErrors({ paranoia: 3 }),
  writeErrors: () => writeErrors(),
};
const NAMES = Object.keys(PARTS);

function fill(holder, names, path) {
  for (const name of names) {
    if (name === 'handler') holder.post(path, handler);
    else holder.use(PARTS[name]());
  }
  return holder;
}

const PLACES = {
  app: (names) => fill(express(), names, '/api/v1/x'),
  router: (names) => express().use('/api', express.Router().use('/v1', fill(express.Router(), names, '/x'))),
  route: (names) => express().post('/api/v1/x', ...names.map((name) => PARTS[name]())),
};

const REQUESTS = [
  { body: '{"requestId":"a","payload":{"limit":5},"limit":6}', type: 'text/plain' },
  { json: { payload: { limit: 500 }, limit: 600 } },
  { json: {}, headers: { 'X-Fail': '1' } },
  { body: '{broken' },
];

async function outcomeOf(place, names) {
  console.warn.mockClear();
  const app = PLACES[place](names).set('env', 'production');
  const answers = [];
  for (const request of REQUESTS) {
    const { status, headers, body } = await send(app, '/api/v1/x', request);
    const steadyBody = body && { ...body, timestamp: 0, procTimeMs: 0, command: '' };
    answers.push({ status, body: steadyBody, wasHandled: 'x-handled' in headers });
  }
  await drain();
  await closeServers();
  const [unmerged, others] = [true, false].map((wanted) =>
    hinted().filter((line) => line.includes('cannot read the payload') === wanted),
  );
  return {
    answers,
    missedPayload: unmerged.length > 0,
    named: others.map((line) => /^express-envelope: (\w+) [^\n]*; mount it [^\n]+$/.exec(line)[1]),
  };
}

async function checkOrder(place, parts, at) {
  const names = parts.toSpliced(at % (parts.length + 1), 0, 'handler');
  const right = await outcomeOf(
    place,
    NAMES.filter((name) => names.includes(name)),
  );
  expect([right.named, right.missedPayload]).toEqual([[], false]);

  const { answers, named, missedPayload } = await outcomeOf(place, names);
  if (missedPayload) expect(names.slice(0, names.indexOf('mergeEnvelope'))).toContain('coerceParams');
  if (named.includes('unknownCommand')) {
    expect(names.indexOf('unknownCommand')).toBeLessThan(names.indexOf('handler'));
  } else if (named.length > 0) {
    const others = names.filter((name) => !named.includes(name));
    const without = await outcomeOf(place, others);
    // An error middleware above the route misses the route's errors, but still gets those of earlier middlewares.
    const isAboveRoute = (name) => names.indexOf(name) < names.indexOf('handler');
    const seesEarlierErrors = named.some((name) => name.endsWith('Errors') && isAboveRoute(name));
    const isCompared = ({ wasHandled }) => wasHandled || !seesEarlierErrors;
    expect(answers.filter(isCompared)).toEqual(without.answers.filter(isCompared));
  }
  expect(named).toEqual([...new Set(named)].filter((name) => names.includes(name)));
}

const MIDDLEWARES = NAMES.filter((name) => name !== 'handler');

// A run starts up to three servers. Split by place and by size, each test stays short.
describe.each(Object.keys(PLACES))('in the %s', (place) => {
  describe.each([
    [0, 2, 10],
    [3, 5, 20],
    [6, 7, 20],
  ])('with %i to %i middlewares', (minLength, maxLength, runs) => {
    property(
      'the right order logs nothing, and the log names only a part that has no effect or shuts the route out',
      runs,
      fc.shuffledSubarray(MIDDLEWARES, { minLength, maxLength }),
      fc.nat(),
      (parts, at) => checkOrder(place, parts, at),
    );
  });
});
