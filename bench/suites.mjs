import { existsSync } from 'node:fs';
import { z } from 'zod';
import * as compose from './compose-apps.mjs';
import * as fossil from './fossil-apps.mjs';
import { smallLoads } from './loads.mjs';
import { ownClassesOf } from './pages.mjs';
import * as real from './real-apps.mjs';
import * as rest from './rest-apps.mjs';
import { unchecked } from './unchecked.mjs';

/** These rivals ask for Node 22, and so they are not among the project's own dependencies. */
const isInstalled = (name) => existsSync(new URL(`../node_modules/${name}`, import.meta.url));

/**
 * Each app starts a server and gives its port. The first of a suite is what the others are compared with, and
 * `--quick` runs only the apps that `quick` names.
 */
export const suites = {
  real: {
    loads: real.loads,
    quick: ['hand-written', 'express-envelope'],
    apps: {
      'hand-written': real.handWritten,
      'express-envelope': real.ours,
      'hand-written, compiled': () => real.handWritten(z.compile),
      'express-envelope, compiled': () => real.ours(z.compile),
    },
  },
  compose: {
    loads: compose.loads,
    quick: ['on the router', 'express-envelope'],
    apps: { 'on the router': compose.onRouter, 'express-envelope': compose.inUse },
  },
  fossil: {
    loads: smallLoads((payload) => ({ requestId: 'r-1', payload })),
    quick: ['hand-written', 'express-envelope'],
    apps: {
      'hand-written': fossil.handWritten,
      'express-envelope': fossil.ours,
      'hand-written, no ETag': fossil.withoutEtag,
      'hand-written, shared shapes': fossil.withSharedShapes,
      jsend: fossil.withJsend,
      'no checks': () => unchecked(true),
      ceiling: rest.ceiling,
      ...(isInstalled('fastify') && { Fastify: fossil.fastify }),
    },
  },
  rest: {
    loads: smallLoads((body) => body),
    quick: ['hand-written', 'express-envelope', 'ceiling'],
    apps: {
      'hand-written': rest.handWritten,
      'express-envelope': rest.ours,
      'hand-written, own classes': () => rest.handWritten(ownClassesOf),
      'express-envelope, own classes': () => rest.ours(ownClassesOf),
      ...(isInstalled('express-zod-api') && { 'express-zod-api': rest.expressZodApi }),
      'no checks': () => unchecked(false),
      ceiling: rest.ceiling,
    },
  },
};
