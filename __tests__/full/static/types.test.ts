import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import typescript from 'typescript';
import typescript5 from 'typescript5';
import { typeErrors } from '../support/compile';

const folder = join(__dirname, 'types');
const sources = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
);

/** Gives every import of Express, also this package's own, the types of one major version. */
const EXPRESS_TYPES = {
  4: { express: [join(__dirname, '../node_modules/@types/express4/index.d.ts')] },
  5: {},
};

// Only the types of Express 4 have `req.param`, so these errors also show that the wanted types were used.
const CONTROL = `import { toInt } from 'express-envelope'; toInt(1);
import type { Request } from 'express'; export type Param = Request['param'];`;

test.each([
  [typescript.version, 5, typescript],
  [typescript.version, 4, typescript],
  [typescript5.version, 5, typescript5],
  [typescript5.version, 4, typescript5],
])(
  "under TypeScript %s with Express's types %d, right uses compile and wrong ones do not",
  (_version, major, ts) => {
    const options = { ts, paths: EXPRESS_TYPES[major], declaration: true };
    expect(typeErrors({ ...sources, 'control.mts': CONTROL }, options)).toEqual([
      expect.stringMatching(/control.mts:1 Argument of type 'number'/),
      ...(major === 5 ? [expect.stringMatching(/control.mts:2 Property 'param' does not exist/)] : []),
    ]);
  },
);
