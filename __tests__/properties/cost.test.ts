import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import fc from 'fast-check';
import qs from 'qs';
import { z } from 'zod';
import { hasPart } from '../../lib/core/params/shape';
import { shapeOf } from '../../lib/extensions/schemas/adapters';
import { serve } from '../support/http';
import { property } from '../support/property';

const counts = { runs: 0, nodes: 0 };

/** A recursive union whose branches share the name `of`, and have no literal that tells them apart. */
const Filter = z.union([
  z.looseObject({ since: z.date(), label: z.string() }),
  ...['all', 'any', 'none'].map((name) =>
    z.object({ [name]: z.boolean(), of: z.array(z.lazy(() => Filter)) }),
  ),
]);
const Search = z.object({ filter: Filter });

/** Makes `counts` note each run of a schema, and each look at an object or a property in its shape. */
function count(schema) {
  const { run } = schema._zod;
  schema._zod.run = (...args) => {
    counts.runs += 1;
    return run(...args);
  };
  const shapes = [];
  hasPart(shapeOf(schema), (shape) => void shapes.push(shape));
  const allObjects = new Set(shapes.flatMap(({ objects = [] }) => objects));
  for (const shape of shapes.filter(({ objects }) => objects)) {
    const { objects } = shape;
    function get() {
      counts.nodes += objects.length;
      return objects;
    }
    Object.defineProperty(shape, 'objects', { get });
  }
  for (const object of allObjects) {
    const look = object.shapeOf;
    object.shapeOf = (name) => {
      counts.nodes += 1;
      return look(name);
    };
  }
}
count(Search);

let result;
const api = restApi();
const done = respond(() => 'done');
const router = express
  .Router()
  .post('/body', validateRequest({ body: Search }), done)
  .get('/query', validateRequest({ query: Search }), done)
  .get(
    '/result',
    respond({ returns: Search }, () => result),
  );
const app = express().use(api.before, router, api.after);

const WAYS = {
  body: (url, search) =>
    fetch(`${url}/body`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(search),
    }),
  query: (url, search) => fetch(`${url}/query?${qs.stringify(search, { encodeValuesOnly: true })}`),
  result(url, search) {
    result = search;
    return fetch(`${url}/result`);
  },
};

const leaf = fc.constantFrom(
  { since: new Date(0), label: 'a' },
  // A result with this one needs the second try.
  { since: new Date(0), label: new Date(0) },
  { since: 'never', label: 'a' },
);

/** Looks at the shape for each object of the input. The schema has four branches of two properties. */
const NODES_FOR_AN_OBJECT = 100;
/** Looks that are made once for a schema, whatever the input. */
const NODES_FOR_THE_SCHEMA = 300;

property(
  'schema runs are bounded, and looks at the shape are linear in the input',
  30,
  fc.constantFrom(...Object.keys(WAYS)),
  fc.array(leaf, { minLength: 1, maxLength: 10 }),
  fc.array(fc.constantFrom('all', 'any', 'none'), { maxLength: 6, size: 'max' }),
  async (way, leaves, [innermost = 'all', ...outer]) => {
    let filter = { [innermost]: true, of: leaves };
    // A query has a limit to its depth.
    const around = way === 'query' ? outer.slice(0, 1) : outer;
    for (const name of around) filter = { [name]: true, of: [filter] };
    Object.assign(counts, { runs: 0, nodes: 0 });
    jest.clearAllMocks();

    const response = await WAYS[way](await serve(app), { filter });
    await response.text();
    if (leaves.every(({ since }) => since !== 'never')) expect(response.status).toBe(200);
    const objectCount = leaves.length + around.length + 2;
    expect(counts.runs).toBeLessThanOrEqual(way === 'body' ? 1 : 3);
    expect(counts.nodes).toBeGreaterThan(0);
    expect(counts.nodes).toBeLessThanOrEqual(NODES_FOR_THE_SCHEMA + NODES_FOR_AN_OBJECT * objectCount);
  },
);
