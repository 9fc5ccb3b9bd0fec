import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parseArguments } from '../../lib/cli/arguments';
import { planRequest } from '../../lib/cli/plan';
import { commandPath } from '../../lib/core/request/command-path';
import { findSyntaxError } from '../../lib/core/support/json-syntax';
import { findLargeNumbers } from '../../lib/core/json/large-numbers';
import { indentSteps, propertySource, textNestsDeeper } from '../../lib/core/json/scan';
import { parseQuery } from '../../lib/core/request/query-string';
import { anyText, jsonSource, property, withoutSpace } from '../support/property';

const damaged = fc
  .tuple(
    jsonSource.value,
    fc.nat(),
    fc.nat(2),
    fc.oneof(fc.constantFrom(...'"\\,:[]{}0-.eu \0', ''), anyText),
  )
  .map(([text, place, cut, insert]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + insert + text.slice(at + cut);
  });

function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

property('the fault finder agrees with JSON.parse', 2000, fc.oneof(jsonSource.value, damaged), (text) => {
  assert.equal(findSyntaxError(text) === -1, isJson(text));
});

test.each([
  ['a number', '1, '],
  ['a string with few escapes', '"a\\n",'],
  ['a string with many escapes', `"${'\\u00e9'.repeat(20)}",`],
  ['a list', ' [null],'],
])('the fault finder gives the place of a fault after many times %s', (_title, item) => {
  for (const count of [98, 99, 100, 250]) {
    const start = `[${item.repeat(count)}`;
    expect([']', '"\\x",1]', '01,1]', '1]'].map((end) => findSyntaxError(start + end))).toEqual([
      start.length,
      start.length + 1,
      start.length + 1,
      -1,
    ]);
  }
});

property('the depth scanner agrees with JSON.parse', 1000, fc.oneof(jsonSource.value, damaged), (text) => {
  if (!isJson(text)) return assert.equal(typeof textNestsDeeper(text, 2), 'boolean');
  // Keys are made unique, since JSON.parse would drop the value of a repeated one.
  let count = 0;
  const unique = text.replace(/"(?:[^"\\]|\\.)*"/gs, () => `"${(count += 1)}"`);
  const depthOf = (value) =>
    value && typeof value === 'object' ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
  const depth = depthOf(JSON.parse(unique));
  assert.equal(textNestsDeeper(text, depth), false);
  if (depth > 0) assert.equal(textNestsDeeper(text, depth - 1), true);
});

property("the requestId scanner finds JSON.parse's member", 1000, jsonSource.object, (text) => {
  const source = propertySource(text, 'requestId');
  assert.deepEqual(source && JSON.parse(source), JSON.parse(text).requestId);
  assert.ok(withoutSpace(text).includes(source ?? ''));
});

const NUMBER_KEY = 'the source of a number';

/** The large numbers in a value whose numbers were all wrapped as `{ [NUMBER_KEY]: source }` before it was parsed. */
function largeNumbersIn(value) {
  if (typeof value !== 'object' || value === null) return undefined;
  if (NUMBER_KEY in value) return Math.abs(value[NUMBER_KEY]) >= 2 ** 53 ? value[NUMBER_KEY] : undefined;
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  const found = entries.map(([key, inner]) => [key, largeNumbersIn(inner)]).filter(([, inner]) => inner);
  return found.length > 0 ? new Map(found) : undefined;
}

/** The scanner may also list a number under a key that comes again, so it is asked only about the wanted ones. */
function assertHas(found, wanted) {
  if (!(wanted instanceof Map)) return assert.equal(found, wanted);
  for (const [key, inner] of wanted) assertHas(found.get(key), inner);
}

property('each large number is found where JSON.parse puts it', 2000, jsonSource.value, (text) => {
  const wrapped = text.replace(/"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/gs, (token, number) =>
    number ? `{"${NUMBER_KEY}":"${number}"}` : token,
  );
  const wanted = largeNumbersIn(JSON.parse(wrapped));
  if (wanted) assertHas(findLargeNumbers(text), wanted);
});

property('the indentation estimate is never too low', 500, jsonSource.value, (text) => {
  const value = JSON.parse(text);
  const tabs = JSON.stringify(value, undefined, '\t').split('\t').length - 1;
  assert.ok(indentSteps(JSON.stringify(value)) >= tabs);
});

const pieces = (...choices) =>
  fc.array(fc.oneof(fc.constantFrom(...choices), anyText), { maxLength: 6 }).map((parts) => parts.join(''));

property(
  'the query parser agrees with URLSearchParams, but never writes U+FFFD',
  1000,
  fc.stringMatching(/^(?:[ab=&+%?]|%[0-9a-fC-F]{1,2}|%C3%A9){0,12}$/),
  (search) => {
    const expected = [...new URL(`http://localhost/?${search}`).searchParams]
      .filter(([name]) => name && !name.includes('\ufffd'))
      .map(([name, value]) => [name, value.includes('\ufffd') ? null : value]);
    fc.pre(!/%EF%BF%BD/i.test(search));
    assert.deepEqual(
      parseQuery(search).filter(([name]) => !name.includes('\ufffd')),
      expected,
    );
  },
);

property(
  'a command is refused, or is a path that no URL parser changes',
  1000,
  pieces('/', '.', '%2e', '%25', '2f', '%', 'a'),
  (command) => {
    let path;
    try {
      path = `/json/${commandPath(command)}`;
    } catch (error) {
      return assert.equal(error.code, 1101);
    }
    assert.equal(new URL(path, 'http://localhost').pathname, path);
  },
);

const argument = fc.oneof(
  pieces('-', '--', '=', '5', '.', 'a', '/'),
  fc.constantFrom('--', '-I', '--help', '--command', '--x'),
);

property(
  'any arguments are a request below the mount, or 1101',
  1000,
  fc.array(argument, { maxLength: 5 }),
  async (argv) => {
    const { url, fault } = await planRequest(parseArguments(argv));
    assert.equal(fault?.code ?? 1101, 1101);
    assert.equal(new URL(`/json${url}`, 'http://localhost').href, `http://localhost/json${url}`);
  },
);

const wellFormed = anyText.filter((text) => !/\p{Cs}/u.test(text));
const word = wellFormed.filter((text) => text && !/(?:^|\/)\.\.?(?:\/|$)/.test(text));

property(
  'any words and values reach the request as they were typed',
  1000,
  fc.array(word),
  fc.dictionary(fc.stringMatching(/^p[a-z-]{0,4}$/), wellFormed),
  async (words, options) => {
    const typed = Object.entries(options).flatMap(([name, value]) =>
      value.startsWith('-') ? [`--${name}=${value}`] : [`-${name}`, value],
    );
    const { url } = await planRequest(parseArguments([...typed, '--', 'run', ...words]));
    assert.deepEqual(url.split('?')[0].split('/').map(decodeURIComponent), ['', 'run', ...words]);
    assert.deepEqual(parseQuery(url.split('?')[1] ?? ''), Object.entries(options));
  },
);
