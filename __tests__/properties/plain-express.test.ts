import { randomUUID } from 'node:crypto';
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import fc from 'fast-check';
import qs from 'qs';
import { serve } from '../support/http';
import { property } from '../support/property';
import {
  fittingValuesFor,
  flatDescription,
  jsonDescription,
  textDescription,
  valuesFor,
} from './reference/descriptions';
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

/** A request names its handler in a header, so that two servers do for all cases. */
const handlers = new Map();
const runNamedHandler = (req, res, next) => handlers.get(req.get('X-Handler'))(req, res, next);
const api = restApi();
const plainApp = express().set('query parser', 'extended').use(express.json(), runNamedHandler);
const ourApp = express().use(api.before, runNamedHandler, api.after);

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

async function outcomeOf(app, handler, { query = '', body = undefined }) {
  const id = randomUUID();
  handlers.set(id, handler);
  const headers = { 'X-Handler': id, 'Content-Type': 'application/json' };
  const response = await fetch(`${await serve(app)}/?${query}`, {
    method: body ? 'POST' : 'GET',
    headers,
    body,
  });
  const text = await response.text();
  handlers.delete(id);
  return { status: response.status, value: response.ok ? JSON.parse(text) : undefined };
}

async function expectAgreement(plain, ours, request = {}) {
  const [expected, actual] = await Promise.all([
    outcomeOf(plainApp, plain, request),
    outcomeOf(ourApp, ours, request),
  ]);
  expect(actual).toEqual(expected);
}

const throughJson = (value) => JSON.parse(JSON.stringify(value));

property(
  'a body gets the verdict and the value of plain Express',
  40,
  casesOf(jsonDescription),
  async (given) => {
    const { library, schema } = prepare(given);
    const read = (body) => (library.convertsItself ? body : withDates(body, given.description));
    const plain = plainHandler(400, (req) => library.parse(schema, read(req.body)));
    const ours = echoing('body', schema);
    for (const input of given.inputs) {
      await expectAgreement(plain, ours, { body: JSON.stringify(input) });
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
    const plain = plainHandler(400, (req) =>
      library.parse(schema, withDeclaredTypes(req.query, given.description, library)),
    );
    const ours = echoing('query', schema);
    for (const query of given.inputs) {
      await expectAgreement(plain, ours, { query });
    }
  },
);

property(
  'a nested query that fits its schema has the value of plain Express',
  25,
  casesOf(textDescription, fittingValuesFor),
  async (given) => {
    const { library, schema } = prepare(given);
    const plain = plainHandler(400, (req) => library.parse(schema, req.query));
    const ours = echoing('query', schema);
    for (const input of given.inputs) {
      const query = qs.stringify(input, { skipNulls: true });
      // Express's parser reads five levels of brackets.
      if (/(?:%5B\w+%5D){6}/.test(query)) continue;
      await expectAgreement(plain, ours, { query });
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
      const plain = plainHandler(500, () => library.parse(schema, result));
      const ours = respond({ returns: schema }, () => result);
      await expectAgreement(plain, ours);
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
      const plain = plainHandler(500, () =>
        library.parse(schema, withDates(throughJson(result), given.description)),
      );
      const ours = respond({ returns: schema, asJson: true }, () => result);
      await expectAgreement(plain, ours);
    }
  },
);
