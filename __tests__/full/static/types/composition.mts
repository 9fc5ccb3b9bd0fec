import express, { type RequestHandler } from 'express';
import {
  authenticate,
  coerceParams,
  deadline,
  errors,
  provide,
  requireUser,
  respond,
  validateRequest,
  type Provider,
} from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';

interface User {
  name: string;
}
declare const limiter: RequestHandler;
declare const tenantOf: RequestHandler<object, unknown, unknown, object, { tenant: string }>;
declare const others: RequestHandler[];
const router = express.Router();

export const auth = authenticate({ verify: async (name): Promise<User | undefined> => ({ name }) });

export const team = provide(
  {
    use: [auth, requireUser(), validateRequest({ params: z.object({ teamId: z.int() }) })],
    errors: [errors.NotFound],
  },
  async (_req, res) => {
    exactly<User>()(res.locals.user);
    if (res.locals.params.teamId < 0) return errors.NotFound();
    return { team: { id: res.locals.params.teamId } };
  },
);

export const project = provide(
  { use: [team, validateRequest({ params: v.object({ projectId: v.string() }) })] },
  (_req, res) => ({ project: `${res.locals.team.id}/${res.locals.params.projectId}` }),
);

export const isAdmin = provide({ use: [project] }, (_req, res) => {
  if (res.locals.user.name !== 'root') throw errors.Forbidden();
});

export const show = respond(
  { use: [limiter, tenantOf, isAdmin, deadline(10)], returns: v.object({ id: v.number() }) },
  (_req, res) => {
    exactly<number>()(res.locals.params.teamId);
    exactly<string>()(res.locals.params.projectId);
    exactly<string>()(res.locals.project);
    exactly<string>()(res.locals.tenant);
    exactly<AbortSignal>()(res.locals.signal);
    // @ts-expect-error nothing in the list gives a body
    void res.locals.body;
    return res.locals.team;
  },
);
export const plain = respond(() => 1);
export const described = respond({ status: 201 }, () => 1);

// A provider leaves the types of the handlers after it alone.
router.get('/:teamId', team, (req, res) => res.json(exactly<string>()(req.params.teamId)));

router.get(
  '/:id',
  respond(
    { use: [auth, coerceParams({ page: 'int' }), (req, _res, next) => next(req.get('x-stop'))] },
    (req, res) => {
      exactly<User | undefined>()(res.locals.user);
      exactly<number | undefined>()(res.locals.params.page);
      return req.params.id;
    },
  ),
);

// Without a list, a validator on the route types res.locals, and other names stay open.
router.get(
  '/',
  validateRequest({ query: z.object({ page: z.int() }) }),
  respond({ status: 200 }, (_req, res) => [exactly<number>()(res.locals.query.page), res.locals.anything]),
);

const loggedIn = [auth, requireUser()] as const;
respond({ use: [...loggedIn, ...others, deadline(1)] }, (_req, res) => [
  res.locals.user.name,
  res.locals.signal,
]);

const now = provide(() => ({ now: new Date() }));
exactly<Provider<{ now: Date }>>()(now);
const perhaps = provide((req) => (req.query.a ? { a: 1 } : undefined));
respond({ use: [perhaps] }, (_req, res) => exactly<number | undefined>()(res.locals.a));

// @ts-expect-error a guard throws, and does not return a boolean
provide(() => false);
// @ts-expect-error nor does an async one
provide(async () => false);
// @ts-expect-error team has that name
provide({ use: [team] }, async () => ({ team: 1 }));
// @ts-expect-error an error middleware cannot stand in a list
respond({ use: [(error: unknown, _req: unknown, _res: unknown, _next: unknown) => error] }, () => 1);
// @ts-expect-error an empty list gives no name
respond({ use: [] }, (_req, res) => res.locals.user);
