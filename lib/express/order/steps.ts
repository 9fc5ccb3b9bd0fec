// Leans on Express telling an error middleware by its four parameters, on the names of its own layers and of
// `express.json`, and on an error never entering a router or a route.

import { descriptionOf, type Description } from '../../state/description';
import { HIDDEN, isSubApp, mountedIn, type Mounted } from '../mounted';
import { covers, type Template } from '../path-templates';
import { handlerOf, namedMethods, type Layer } from '../route-table';

/** One function on a request's way through an app. */
export interface Step {
  /** A `handler` answers: it is a sub-app, or the last function of a route. `other` is the app's own middleware. */
  readonly role: 'ours' | 'handler' | 'parser' | 'catcher' | 'other';
  readonly run: unknown;
  readonly says: Description;
  readonly path: Template;
  /** The path in lower case, as far as it is fixed text and plain parameters. */
  readonly segments: readonly string[];
  /** The app, the routers and the route that hold it, outermost first. */
  readonly within: readonly unknown[];
  /** Only a step of a route has one. */
  readonly method?: string;
}

function stepOf({ path, layer, within }: Mounted, method?: string): Step {
  const run = handlerOf(layer) as () => void;
  const says = descriptionOf(run);
  const foreign = run.length === 4 ? 'catcher' : run.name === 'jsonParser' ? 'parser' : 'other';
  const role = isSubApp(layer) || says?.answer ? 'handler' : says ? 'ours' : foreign;
  const segments = path
    .toLowerCase()
    .replace(/\/\{[?*].*/s, '')
    .split('/');
  return { role, run, says: says ?? {}, path, segments, within, method };
}

function routeSteps({ path, within }: Mounted, method: string, layers: readonly Layer[]): Step[] {
  const inside = [...within, layers];
  const steps = layers.map((layer) => stepOf({ path, layer, within: inside }, method));
  const last = steps.findLast(({ role }) => role === 'other' || role === 'handler');
  return steps.map((step) => (step === last ? { ...step, role: 'handler' } : step));
}

export function stepsOf(app: unknown): Step[] {
  return mountedIn(app).flatMap((mounted) => {
    const { route, name } = mounted.layer;
    if (!route) return name === 'query' || name === 'expressInit' ? [] : stepOf(mounted);
    const methods = namedMethods(route);
    return (methods.length > 0 ? methods : ['all']).flatMap((method) =>
      routeSteps(
        mounted,
        method,
        route.stack.filter((layer) => !layer.method || layer.method === (method === 'all' ? 'post' : method)),
      ),
    );
  });
}

/** Whether `step` is in the router or route that holds `part`, at any depth. */
export const isBeside = (part: Step, step: Step): boolean => step.within.includes(part.within.at(-1));

/** Whether all requests for `step` are for the path of `part`, for certain. */
export const isBelow = (part: Step, step: Step): boolean =>
  !part.path.includes(HIDDEN) && covers(part.path, step.path);

/** Whether one request could be for both. A hidden path could be any. */
export function mayMeet(one: Step, other: Step): boolean {
  const differ = (a = 'all', b = 'all'): boolean => a !== b && a !== 'all' && b !== 'all';
  return (
    !differ(one.method, other.method) &&
    one.segments.every((own, at) => {
      const their = other.segments[at] ?? own;
      return own === their || own.includes('{') || their.includes('{');
    })
  );
}
