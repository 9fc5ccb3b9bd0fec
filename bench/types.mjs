// How long tsc takes to check a service of 200 routes with use lists, beside the same routes without. It fails above 2x.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { median } from './child.mjs';

const ROUTES = 200;
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

const HEAD = `import express from 'express';
import { authenticate, deadline, errors, provide, requireUser, respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
const router = express.Router();
const auth = authenticate({ verify: (name) => ({ name }) });
declare function load(id: number, owner: string): Promise<{ id: number }>;
`;

const schemas = (n) => `
const Id${n} = z.object({ id: z.int() });
const Body${n} = z.object({ title${n}: z.string(), tags: z.array(z.string()) });
const Result${n} = z.object({ id: z.int(), title${n}: z.string() });`;

const withoutUse = (n) => `${schemas(n)}
router.put('/things${n}/:id', auth, requireUser(), validateRequest({ params: Id${n}, body: Body${n} }), deadline(100),
  respond({ returns: Result${n}, errors: [errors.NotFound] }, async (_req, res) => {
    const thing = await load(res.locals.params.id, auth.userOf(res).name);
    return { ...thing, ...res.locals.body };
  }));`;

const withUse = (n) => `${schemas(n)}
const own${n} = provide({ use: [auth, requireUser(), validateRequest({ params: Id${n} })], errors: [errors.NotFound] },
  async (_req, res) => ({ thing: await load(res.locals.params.id, res.locals.user.name) }));
router.put('/things${n}/:id',
  respond({ use: [own${n}, validateRequest({ body: Body${n} }), deadline(100)], returns: Result${n} },
    (_req, res) => ({ ...res.locals.thing, ...res.locals.body })));`;

// The files have to stand inside the package, to find it and its dependencies.
const folder = mkdtempSync(join(import.meta.dirname, 'types-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

function secondsToCheck(route) {
  const file = join(folder, 'service.mts');
  writeFileSync(file, HEAD + Array.from({ length: ROUTES }, (_route, n) => route(n)).join('\n'));
  const flags =
    '--ignoreConfig --strict --skipLibCheck --noEmit --module nodenext --types node --extendedDiagnostics';
  const output = execFileSync(process.execPath, [tsc, ...flags.split(' '), file], { encoding: 'utf8' });
  return Number(/Check time:\s+([\d.]+)/.exec(output)[1]);
}

const rounds = Array.from({ length: 3 }, () => [secondsToCheck(withoutUse), secondsToCheck(withUse)]);
const ratio = median(rounds.map(([plain, composed]) => composed / plain));
console.log(
  `${ROUTES} routes: ${median(rounds.map(([plain]) => plain))} s without use, and ${ratio.toFixed(2)}x that with it (bar 2)`,
);
if (ratio > 2) process.exitCode = 1;
