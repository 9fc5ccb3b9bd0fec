// Leans on an error going on through the layers below the place where it arose, and never entering a router or a route.

import type { Request } from 'express';
import type { WriterSettings } from '../state/settings';
import { memoize } from '../support/values';
import { HIDDEN, isSubApp, mountedIn } from './mounted';
import { covers } from './path-templates';
import { descriptionIn, isAround, type Layer, type Mounted } from './route-table';

/** A route's own middlewares in its place, as if it were one more router. */
function opened({ layer, path, within }: Mounted): Mounted[] {
  const layers = layer.route?.stack ?? [];
  const inside = [...within, { layers, path }];
  return layers.map((one) => ({ layer: one, path, within: inside }));
}

/** The last `writeEnvelope` for the writer's path that stands above all that can answer there. */
function settingsAt(writer: Mounted, above: readonly Mounted[]): WriterSettings | undefined {
  const mayMeet = ({ path }: Mounted): boolean => covers(path, writer.path) || covers(writer.path, path);
  const answers = ({ layer }: Mounted): boolean =>
    Boolean(layer.route ?? descriptionIn(layer)?.answer) || isSubApp(layer);
  let settings: WriterSettings | undefined;
  for (const one of above.filter(mayMeet)) {
    if (answers(one)) break;
    const description = descriptionIn(one.layer);
    const isForWriter = isAround(one, writer) && !one.path.includes(HIDDEN) && covers(one.path, writer.path);
    if (isForWriter && !description?.opens) settings = description?.settings ?? settings;
  }
  return settings;
}

const settingsByWriter = memoize((app: object) => {
  const all = mountedIn(app);
  return memoize((own: object): WriterSettings | null => {
    const isWriter = (layer: Layer): boolean => descriptionIn(layer)?.writesErrors === own;
    const found = all.flatMap((one, at) => {
      if (!(one.layer.route?.stack ?? [one.layer]).some(isWriter)) return [];
      const list = [...all.slice(0, at), ...(one.layer.route ? opened(one) : [one])];
      const end = list.findLastIndex(({ layer }) => isWriter(layer));
      return [list[end] && settingsAt(list[end], list.slice(0, end))];
    });
    // A writer that is mounted in several places cannot tell which one it runs in.
    return (new Set(found).size === 1 && found[0]) || null;
  });
});

/**
 * The settings of a `writeEnvelope` that stands above the error writer with these options, and above every route whose
 * errors that gets. An error from a parser has skipped that middleware, and is still written its way.
 */
export function settingsAbove({ app }: Request, own: object): WriterSettings | undefined {
  return typeof app === 'function' ? (settingsByWriter(app)(own) ?? undefined) : undefined;
}
