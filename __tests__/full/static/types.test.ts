import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { typeErrors } from '../support/compile';

const folder = join(__dirname, 'types');

test('right uses compile, and each use marked as wrong does not', () => {
  const sources = Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
  const control = "import { toInt } from 'express-envelope'; toInt(1);";
  expect(typeErrors({ ...sources, 'control.mts': control })).toEqual([
    expect.stringMatching(/control.mts:1 Argument of type 'number'/),
  ]);
});
