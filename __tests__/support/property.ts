import fc from 'fast-check';

// With FUZZ_SECONDS each property runs that long, from a random seed. Otherwise it is seeded and quick.
const seconds = Number(process.env.FUZZ_SECONDS);

export function property(title, numRuns, ...arbitrariesThenCheck) {
  const check = arbitrariesThenCheck.pop();
  const parameters = seconds
    ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: seconds * 1000 }
    : { numRuns, seed: 20_261 };
  let runs = 0;
  let latest;
  const counted = async (...values) => {
    latest = check(...values);
    await latest;
    // Lets the time limit's timer fire.
    if (++runs % 1000 === 0) await new Promise((resolve) => setImmediate(resolve));
  };
  const run = async () => {
    await fc.assert(fc.asyncProperty(...arbitrariesThenCheck, counted), parameters);
    // The time limit does not wait for the run that it interrupts, which could then start a server that nobody closes.
    await latest;
    if (seconds) process.stdout.write(`${runs} runs: ${title}\n`);
  };
  test(title, run, seconds ? (seconds + 600) * 1000 : undefined);
}

/** Any code units, half pairs and the characters that matter in scripts and in JSON among them. */
export const anyText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...'"\\/<>{}[]:,$&`\n\t\u2028\u2029\ud800', '</script>', '$1'),
    fc.string({ unit: 'binary', maxLength: 1 }),
  ),
});

const space = fc.constantFrom('', '', ' ', '\r\n\t');
const padded = (inner) => fc.tuple(space, inner, space).map((parts) => parts.join(''));
const string = anyText.map((text) => JSON.stringify(text));
const key = fc.oneof(
  string,
  fc.constantFrom('"requestId"', '"\\u0072equestId"', '"requestId\\\\"', '"toJSON"'),
);

/** JSON as text, with what JSON.stringify never writes: spaces, repeated keys, escapes and numbers of any size. */
export const jsonSource = fc.letrec((tie) => ({
  value: padded(
    fc.oneof(
      { depthSize: 'small' },
      fc.oneof(
        string,
        fc.bigInt().map(String),
        fc.constantFrom('null', 'true', 'false', '-0', '1.0', '1E+400', '0.1e-7', '"\\/"'),
      ),
      tie('array'),
      tie('object'),
    ),
  ),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
  object: fc
    .array(fc.tuple(padded(key), tie('value')), { maxLength: 3 })
    .map((members) => `{${members.map((member) => member.join(':')).join()}}`),
}));

export const withoutSpace = (source) =>
  source.replace(/("(?:[^"\\]|\\.)*")|\s+/gs, (_match, text = '') => text);
