// An error from a body parser skips every later `writeEnvelope`, since Express runs only error middlewares for it. This
// file finds the `writeEnvelope` that it skipped in the route table, so that the error is still written in its format.

import type { Request } from 'express';
import type { WriterSettings } from '../state/settings';
import { memoize } from '../support/values';
import { HIDDEN, isSubApp, mountedIn } from './mounted';
import { covers } from './path-templates';
import { descriptionIn, isAround, type Mounted } from './route-table';

/** Lists a route's middlewares, so that callers can treat the route like a router. */
function middlewaresOfRoute({ layer, path, within }: Mounted): Mounted[] {
  const layers = layer.route?.stack ?? [];
  const inRoute = [...within, { layers, path }];
  return layers.map((own) => ({ layer: own, path, within: inRoute }));
}

function pathsOverlap(first: Mounted, second: Mounted): boolean {
  return covers(first.path, second.path) || covers(second.path, first.path);
}

function hasHandlers({ layer }: Mounted): boolean {
  return layer.route !== undefined || descriptionIn(layer)?.answer !== undefined || isSubApp(layer);
}

/** Whether every request that reaches the writer has also matched this middleware. */
function alwaysPrecedes(middleware: Mounted, writer: Mounted): boolean {
  const hasKnownPath = !middleware.path.includes(HIDDEN);
  return isAround(middleware, writer) && hasKnownPath && covers(middleware.path, writer.path);
}

/** The settings of the last `writeEnvelope` for the writer's path that stands above all handlers for that path. */
function settingsFor(writer: Mounted, above: readonly Mounted[]): WriterSettings | undefined {
  let settings: WriterSettings | undefined;
  for (const mounted of above.filter((other) => pathsOverlap(other, writer))) {
    if (hasHandlers(mounted)) break;
    const description = descriptionIn(mounted.layer);
    const isPreset = description?.opens !== undefined;
    if (!isPreset && alwaysPrecedes(mounted, writer)) settings = description?.settings ?? settings;
  }
  return settings;
}

/** The settings for each place where the writer with these options is mounted. */
function settingsByPlace(
  contents: readonly Mounted[],
  writerOptions: object,
): (WriterSettings | undefined)[] {
  const isWriter = ({ layer }: Mounted): boolean => descriptionIn(layer)?.writesErrors === writerOptions;
  return contents.flatMap((mounted, index) => {
    const middlewares = mounted.layer.route ? middlewaresOfRoute(mounted) : [mounted];
    const writer = middlewares.findLast(isWriter);
    if (!writer) return [];
    const above = [...contents.slice(0, index), ...middlewares.slice(0, middlewares.indexOf(writer))];
    return [settingsFor(writer, above)];
  });
}

/** Gives an app's lookup from a writer's options to the settings above it. Each is worked out once. */
const settingsLookupOf = memoize((app: object) => {
  const contents = mountedIn(app);
  return memoize((writerOptions: object): WriterSettings | null => {
    const [first, ...others] = settingsByPlace(contents, writerOptions);
    // A writer that is mounted in several places cannot tell which one it runs in, so they all have to agree.
    return first && others.every((settings) => settings === first) ? first : null;
  });
});

/**
 * The settings of a `writeEnvelope` that stands above the error writer with these options, and above every route whose
 * errors that writer gets.
 */
export function settingsAbove({ app }: Request, writerOptions: object): WriterSettings | undefined {
  if (typeof app !== 'function') return undefined;
  return settingsLookupOf(app)(writerOptions) ?? undefined;
}
