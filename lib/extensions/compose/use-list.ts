// Turns a `use` option into one flat list of steps, when the route is made.

import { descriptionOf, type Middleware } from '../../core/state/middleware';
import * as is from '../../core/support/checks';

/** One middleware of a list. */
export interface Step {
  readonly middleware: Middleware;
  /** The names in `res.locals` that it sets, if it is a validator. */
  readonly validatedNames: readonly string[];
  /** Those of them that a validator before it has set too. */
  readonly namesToMerge: readonly string[];
  /** Whether it is a `requireUser` that stands before the list's `authenticate`. */
  readonly precedesAuthenticate: boolean;
}

export const aUseList = is.listOf(
  (item) => [item].flat(Infinity).every(is.func.test),
  'an array of middlewares, such as [auth, requireUser()]',
);

/** The middlewares that a provider stands for, its own function last. Any other middleware stands for itself. */
function partsOf(middleware: Middleware): readonly Middleware[] {
  const { parts, answer } = descriptionOf(middleware) ?? {};
  return parts && !answer ? parts : [middleware];
}

const isAuthenticate = (middleware: Middleware): boolean => descriptionOf(middleware)?.tokens !== undefined;

function checkMiddlewares(owner: string, middlewares: readonly Middleware[]): void {
  const errorMiddleware = middlewares.find(({ length }) => length === 4);
  if (errorMiddleware) {
    const name = errorMiddleware.name || 'a function with four parameters';
    throw new TypeError(`${owner}: use has ${name}, which is an error middleware; mount it after the route`);
  }
  if (middlewares.filter(isAuthenticate).length > 1) {
    throw new TypeError(
      `${owner}: use reaches two authenticate middlewares, and the second would replace the user of the first; ` +
        'share one, which may have a list of strategies',
    );
  }
}

/** The middlewares that a `use` option reaches, in order and each once. It throws for one that cannot stand there. */
export function flattenUse(owner: string, use: readonly unknown[] = []): Middleware[] {
  const listed = use.flat(Infinity) as Middleware[];
  const middlewares = [...new Set(listed.flatMap(partsOf))];
  checkMiddlewares(owner, middlewares);
  return middlewares;
}

/** The names in `res.locals` that a middleware sets, if it is a validator. */
function namesValidatedBy(middleware: Middleware): string[] {
  const { spec, schemas = {} } = descriptionOf(middleware) ?? {};
  if (spec || 'merged' in schemas) return ['params'];
  return Object.entries(schemas).flatMap(([name, schema]) => (schema ? [name] : []));
}

export function stepsOf(middlewares: readonly Middleware[]): Step[] {
  const authenticateIndex = middlewares.findIndex(isAuthenticate);
  return middlewares.map((middleware, index) => {
    const validatedNames = namesValidatedBy(middleware);
    const earlierNames = middlewares.slice(0, index).flatMap(namesValidatedBy);
    return {
      middleware,
      validatedNames,
      namesToMerge: validatedNames.filter((name) => earlierNames.includes(name)),
      precedesAuthenticate: descriptionOf(middleware)?.needsUser === true && index < authenticateIndex,
    };
  });
}
