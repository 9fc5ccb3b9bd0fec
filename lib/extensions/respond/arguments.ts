import type { Middleware } from '../../core/state/middleware';
import * as is from '../../core/support/checks';
import { checkValue } from '../../core/support/options';
import { isPlainObject } from '../../core/support/values';
import type { UseList } from '../compose/types';
import { flattenUse } from '../compose/use-list';

interface RouteArguments<Description> {
  readonly description: Description;
  readonly handler: unknown;
  /** The middlewares that the description's `use` reaches, in the order in which they run. */
  readonly parts: Middleware[];
}

/** Reads the arguments of a route's last handler: the app's function, and the description that may come before it. */
export function readArguments<Description extends { use?: UseList }>(
  owner: string,
  args: readonly unknown[],
  checkDescription: (given: unknown) => Description,
): RouteArguments<Description> {
  const hasDescription = args.length === 2 || isPlainObject(args[0]);
  const description = checkDescription(hasDescription ? args[0] : {});
  const handler = hasDescription ? args[1] : args[0];
  checkValue(owner, hasDescription ? 'the handler' : 'its argument', handler, is.func);
  return { description, handler, parts: flattenUse(owner, description.use) };
}
