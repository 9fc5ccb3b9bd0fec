// Finds middlewares of this library that are mounted where they cannot do their job, and says so in the log.

import { logOnce, type HintLog } from '../log/hints';
import { safeGet } from '../support/values';
import { mountedIn } from './mounted';
import { RULES, RULES_FOR_OUTERMOST_APP, type Rule, type Surroundings } from './order-rules';
import { descriptionIn, type Mounted, type RouterVisit } from './route-table';

/** All that each router of an app holds, at any depth, in the order in which a request meets it. */
function contentsByRouter(app: object): Map<RouterVisit, Mounted[]> {
  const contents = new Map<RouterVisit, Mounted[]>();
  for (const mounted of mountedIn(app)) {
    for (const router of mounted.within) {
      if (!contents.has(router)) contents.set(router, []);
      contents.get(router)?.push(mounted);
    }
  }
  return contents;
}

function firstMistake(rules: readonly Rule[], middleware: Mounted, around: Surroundings): string | undefined {
  return rules.map((rule) => rule(middleware, around)).find(Boolean);
}

function logMisplacedMiddlewares(app: object, rules: readonly Rule[], log?: HintLog): void {
  for (const [router, contents] of contentsByRouter(app)) {
    for (const [index, middleware] of contents.entries()) {
      const name = descriptionIn(middleware.layer)?.name;
      const isInNestedRouter = middleware.within.at(-1) !== router;
      if (!name || isInNestedRouter) continue;

      const around = { above: contents.slice(0, index), below: contents.slice(index + 1) };
      const mistake = firstMistake(rules, middleware, around);
      if (mistake) logOnce(app, name + mistake, `${name} ${mistake}`, log);
    }
  }
}

const checkedApps = new WeakSet();

/** Logs each of our middlewares whose place in its router cannot be meant. An app and its parents are looked at once. */
export function checkOrder(app: unknown, log?: HintLog): void {
  if (typeof app !== 'function' || checkedApps.has(app)) return;
  checkedApps.add(app);
  const parent = safeGet(app, 'parent');
  try {
    logMisplacedMiddlewares(app, parent ? RULES : RULES_FOR_OUTERMOST_APP, log);
    checkOrder(parent, log);
  } catch {
    // This check only gives advice, so a router that it cannot read must not fail a request.
  }
}
