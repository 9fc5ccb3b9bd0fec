import axios from 'axios';
import { respond, validateRequest } from 'express-envelope';
import fc from 'fast-check';
import qs from 'qs';
import { z } from 'zod';
import { apiWith, plain, serve } from '../support/http';
import { anyText, property } from '../support/property';

const text = anyText.filter((value) => !/\p{Cs}/u.test(value));
const scalars = {
  text: [z.string(), text],
  int: [z.int(), fc.maxSafeInteger()],
  number: [z.number(), fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)],
  bool: [z.boolean(), fc.boolean()],
  date: [
    z.date(),
    fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
  ],
};
const objectOf = (entries) => [
  z.object(Object.fromEntries(entries.map(([name, [schema]]) => [name, schema]))),
  fc.record(Object.fromEntries(entries.map(([name, [, values]]) => [name, values]))),
];
// No query can say "an empty list", and a lone blank is absent.
const listOf = ([schema, values]) => [
  z.array(schema),
  fc.array(values, { minLength: 1, maxLength: 30 }).filter((items) => items.length > 1 || items[0] !== ''),
];

const flat = Object.entries(scalars).flatMap(([name, kind]) => [
  [name, kind],
  [`${name}s`, listOf(kind)],
]);
const nested = [...flat, ['inner', objectOf(flat)]];
const withRows = [...nested, ['rows', listOf(objectOf(Object.entries(scalars).slice(1, 4)))]];

const viaSearchParams = (value) =>
  new URLSearchParams(
    Object.entries(value).flatMap(([name, items]) =>
      [items].flat().map((item) => [name, item.toJSON?.() ?? item]),
    ),
  );

for (const [name, entries, serialise] of [
  ['URLSearchParams', flat, viaSearchParams],
  ['axios', withRows, (params) => axios.getUri({ url: '', params }).slice(1)],
  ['qs with indices', withRows, (value) => qs.stringify(value)],
  ['qs with brackets', nested, (value) => qs.stringify(value, { arrayFormat: 'brackets' })],
  ['qs with repeats', nested, (value) => qs.stringify(value, { arrayFormat: 'repeat', format: 'RFC1738' })],
]) {
  const [schema, values] = objectOf(entries);
  const app = apiWith(
    { '/x': [validateRequest({ query: schema }), respond((_req, res) => res.locals.query)] },
    plain,
  );
  property(`typed values come back as they were sent by ${name}`, 60, values, async (value) => {
    const response = await fetch(`${await serve(app)}/json/x?${serialise(value)}`);
    expect(await response.json()).toEqual(JSON.parse(JSON.stringify(value)));
  });
}
