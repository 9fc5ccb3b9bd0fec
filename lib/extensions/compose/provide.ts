import type { ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import type { ApiError, Factory } from '../../core/errors/catalogue';
import { requestLocals } from '../../core/express/request-objects';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { withDescription, type Middleware } from '../../core/state/middleware';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { isPlainObject, typeName } from '../../core/support/values';
import { sharedChecks } from './description';
import { runHandler } from './run-handler';
import { earlierRunsOf, listRunner } from './run-list';
import type {
  AnyLocals,
  DeclaredError,
  Eventually,
  GivenByList,
  LocalsAfter,
  Merged,
  Provider,
  UseList,
} from './types';
import { flattenUse } from './use-list';

/** What a middleware of the app's own needs, and what it adds to the routes that use it. All of it is optional. */
interface ProvideDescription<Use extends UseList> {
  /** The middlewares to run first. They type `res.locals`. */
  use?: Use;
  /** The errors that the function may throw, for the OpenAPI document. */
  errors?: readonly DeclaredError[];
  /** A part of an OpenAPI Operation Object, such as a header that the function reads. */
  openapi?: object;
}

/* eslint-disable @typescript-eslint/no-invalid-void-type -- a guard returns nothing */

/** An object with none of the names that the list gives, or nothing. `then` keeps a promise from passing for that object. */
type NewNames<Use> =
  | (object & {
      [Name in keyof GivenByList<Use> | 'then']?: { readonly 'res.locals has this name already': Name };
    })
  | void;

/** An error and a response end the request, so they give nothing. A function that may return nothing gives no name for certain. */
type NamesIn<Result, Names = Exclude<Result, ApiError | ServerResponse | void>> = [Names] extends [never]
  ? unknown
  : undefined extends Result
    ? Partial<Names>
    : Names;

/* eslint-enable @typescript-eslint/no-invalid-void-type */

type Give<Locals extends AnyLocals, Result> = (
  req: Request,
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Express's own default for the body
  res: Response<any, Locals>,
) => Eventually<Result>;

const aFunctionWithoutNext: is.Check = {
  expected: 'a function of req and res; a middleware that takes next can stand in use as it is',
  test: (value) => typeof value === 'function' && value.length <= 2,
};

/** A guard that returns `false` must not pass for one that has let the request through. */
function checkResult(result: unknown): Readonly<Record<string, unknown>> {
  if (result === undefined) return {};
  if (isPlainObject(result)) return result;
  ignoreFailuresIn(result);
  const got = typeof result === 'object' && result !== null ? 'an instance of a class' : typeName(result);
  throw new TypeError(
    `provide: the function returned ${got}; return names for res.locals, as in { cart }, or nothing, and throw to reject`,
  );
}

function checkNamesAreNew(given: object, locals: object): void {
  const taken = Object.keys(given).find((name) => Object.hasOwn(locals, name));
  if (taken === undefined) return;
  ignoreFailuresIn(given);
  throw new TypeError(`provide: res.locals has ${taken} already; give it another name`);
}

/** The middleware that runs the app's function, and puts what it returns in `res.locals`. */
function giving(give: Give<AnyLocals, unknown>): Middleware {
  function provide(req: Request, res: Response, next: NextFunction): void {
    runHandler(res, next, () => give(req, res), {
      isMiddleware: true,
      onResult(result) {
        const given = checkResult(result);
        const locals = requestLocals(res);
        const replacesItsOwn = earlierRunsOf(provide, res).length > 0;
        if (!replacesItsOwn) checkNamesAreNew(given, locals);
        Object.assign(locals, given);
        next();
      },
    });
  }
  return provide;
}

/**
 * Makes a middleware of your own. What its function returns goes into `res.locals`, with its type. A guard returns
 * nothing, and throws to reject the request.
 *
 * @example
 * const ownCart = provide({ use: [auth, requireUser()] }, async (_req, res) => ({ cart: await cartOf(res.locals.user) }));
 */
export function provide<Result extends NewNames<[]>>(
  give: Give<AnyLocals, Result>,
): Provider<Merged<NamesIn<Result>>>;
export function provide<Result extends NewNames<Use>, const Use extends UseList = UseList>(
  description: ProvideDescription<Use>,
  give: Give<LocalsAfter<Use, AnyLocals>, Result>,
): Provider<Merged<GivenByList<Use> & NamesIn<Result>>>;
export function provide(...args: unknown[]): Middleware {
  const hasDescription = args.length === 2 || isPlainObject(args[0]);
  const [description, give] = hasDescription ? args : [{}, args[0]];
  checkOptions('provide', description, sharedChecks);
  checkValue('provide', hasDescription ? 'its second argument' : 'its argument', give, aFunctionWithoutNext);

  const { use, errors, openapi } = description as ProvideDescription<UseList>;
  const ownStep = withDescription(giving(give as Give<AnyLocals, unknown>), {
    errors: errors as readonly Factory[] | undefined,
    openapi,
  });
  const parts = [...flattenUse('provide', use), ownStep];
  const runList = listRunner(parts);

  function provide(req: Request, res: Response, next: NextFunction): void {
    runList(req, res, next);
  }
  return withDescription(provide, { name: 'provide', parts });
}
