import * as fossil from './fossil-apps.mjs';
import * as rest from './rest-apps.mjs';
import { unchecked } from './unchecked.mjs';

const hasZodApi = Number.parseInt(process.versions.node, 10) >= 22;

/**
 * Each app starts a server and gives its port. The first of a suite is what the others are compared with, and
 * `--quick` runs only the apps that `quick` names.
 */
export const suites = {
  fossil: {
    wrap: (payload) => ({ requestId: 'r-1', payload }),
    quick: ['hand-written', 'express-envelope'],
    apps: {
      'hand-written': fossil.handWritten,
      'express-envelope': fossil.ours,
      'hand-written, no ETag': fossil.withoutEtag,
      'hand-written, shared shapes': fossil.withSharedShapes,
      jsend: fossil.withJsend,
      'no checks': () => unchecked(true),
      ceiling: rest.ceiling,
      Fastify: fossil.fastify,
    },
  },
  rest: {
    wrap: (body) => body,
    quick: ['hand-written', 'express-envelope', 'ceiling'],
    apps: {
      'hand-written': rest.handWritten,
      'express-envelope': rest.ours,
      ...(hasZodApi && { 'express-zod-api': rest.expressZodApi }),
      'no checks': () => unchecked(false),
      ceiling: rest.ceiling,
    },
  },
};
