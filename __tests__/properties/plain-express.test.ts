import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import fc from 'fast-check';
import qs from 'qs';
import { serve } from '../support/http';
import { property } from '../support/property';
import { flatDescription, jsonDescription, textDescription, valuesFor } from './reference/descriptions';
import { withDates, withDeclaredTypes } from './reference/differences';
import { LIBRARIES, schemaFor } from './reference/schemas';

const libraryName = fc.constantFrom('Zod 4', 'Zod 4', ...Object.keys(LIBRARIES));
const unnamed = fc.constantFrom('drop', 'drop', 'keep', 'reject');

/** A library, a description that it may have a schema for, and a few inputs. */
const casesOf = (descriptions, inputsFor = valuesFor) =>
  descriptions.chain((description) =>
    fc.record({
      name: libraryName,
      unnamed,
      description: fc.constant(description),
      inputs: fc.array(inputsFor(description), { minLength: 1, maxLength: 3 }),
    }),
  );

function prepare({ name, description, unnamed }) {
  const library = LIBRARIES[name];
  const schema = schemaFor(library, description, unnamed);
  fc.pre(schema !== undefined);
  // A long run would otherwise keep each line that was logged.
  jest.clearAllMocks();
  return { library, schema };
}

/** Each case puts its own handlers here, so that one server does for all. */
const current = { plain: undefined, ours: undefined };
const api = restApi();
const apps = {
  plain: express()
    .set('query parser', 'extended')
    .use(express.json(), (req, res) => current.plain(req, res)),
  ours: express().use(api.before, (req, res, next) => current.ours(req, res, next), api.after),
};

function plainHandler(failureStatus, parse) {
  return (req, res) => {
    try {
      res.json(parse(req));
    } catch {
      res.sendStatus(failureStatus);
    }
  };
}

const echoing = (part, schema) =>
  express.Router().all(
    '/',
    validateRequest({ [part]: schema }),
    respond((_req, res) => res.locals[part]),
  );

async function outcomeOf(app, query = '', request = {}) {
  const response = await fetch(`${await serve(app)}/?${query}`, request);
  const text = await response.text();
  return { status: response.status, value: response.ok ? JSON.parse(text) : undefined };
}

const askBoth = (query?, request?) =>
  Promise.all([apps.plain, apps.ours].map((app) => outcomeOf(app, query, request)));

const throughJson = (value) => JSON.parse(JSON.stringify(value));

property(
  'a body gets the verdict and the value of plain Express',
  40,
  casesOf(jsonDescription),
  async (given) => {
    const { library, schema } = prepare(given);
    const read = (body) => (library.convertsItself ? body : withDates(body, given.description));
    current.plain = plainHandler(400, (req) => library.parse(schema, read(req.body)));
    current.ours = echoing('body', schema);
    for (const input of given.inputs) {
      const headers = { 'Content-Type': 'application/json' };
      const [plain, ours] = await askBoth('', { method: 'POST', headers, body: JSON.stringify(input) });
      expect(ours).toEqual(plain);
    }
  },
);

const pair = fc.tuple(
  fc.constantFrom('a', 'b', 'c', 'unnamed'),
  fc.constantFrom('1', '-2.5', 'true', 'x', 'é &=+'),
);
const flatQueries = (description) =>
  fc.oneof(
    valuesFor(description)
      .map((value) => qs.stringify(value, { arrayFormat: 'repeat', skipNulls: true }))
      .filter((query) => !/%5B|e-7/.test(query)),
    fc.array(pair, { maxLength: 4 }).map((pairs) => String(new URLSearchParams(pairs))),
  );

property(
  'a flat query gets the verdict and the value of plain Express',
  25,
  casesOf(flatDescription, flatQueries),
  async (given) => {
    const { library, schema } = prepare(given);
    current.plain = plainHandler(400, (req) =>
      library.parse(schema, withDeclaredTypes(req.query, given.description, library)),
    );
    current.ours = echoing('query', schema);
    for (const query of given.inputs) {
      const [plain, ours] = await askBoth(query);
      expect(ours).toEqual(plain);
    }
  },
);

property(
  'a nested query that plain Express takes has the same value',
  25,
  casesOf(textDescription),
  async (given) => {
    const { library, schema } = prepare(given);
    current.plain = plainHandler(400, (req) => library.parse(schema, req.query));
    current.ours = echoing('query', schema);
    for (const input of given.inputs) {
      const query = qs.stringify(input, { skipNulls: true });
      // Express's parser reads five levels of brackets.
      if (/(?:%5B\w+%5D){6}/.test(query)) continue;
      const [plain, ours] = await askBoth(query);
      if (plain.status === 200) expect(ours).toEqual(plain);
      else expect([200, 400]).toContain(ours.status);
    }
  },
);

property(
  'a result gets the verdict and the value of plain Express',
  40,
  casesOf(jsonDescription),
  async (given) => {
    const { library, schema } = prepare(given);
    for (const result of given.inputs) {
      const before = JSON.stringify(result);
      current.plain = plainHandler(500, () => library.parse(schema, result));
      current.ours = respond({ returns: schema }, () => result);
      const [plain, ours] = await askBoth();
      expect(ours).toEqual(plain);
      expect(JSON.stringify(result)).toBe(before);
    }
  },
);

/** The same JSON, with each object behind a `toJSON` that hides a property. */
function asModels(value) {
  if (Array.isArray(value)) return value.map(asModels);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  const json = Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, asModels(inner)]));
  return Object.assign(Object.create({ toJSON: () => json }), { a: 'hidden' });
}

property(
  'under asJson, models get the verdict and the value of their JSON',
  25,
  casesOf(jsonDescription),
  async (given) => {
    const { library, schema } = prepare(given);
    for (const result of given.inputs.map(asModels)) {
      current.plain = plainHandler(500, () =>
        library.parse(schema, withDates(throughJson(result), given.description)),
      );
      current.ours = respond({ returns: schema, asJson: true }, () => result);
      const [plain, ours] = await askBoth();
      expect(ours).toEqual(plain);
    }
  },
);
