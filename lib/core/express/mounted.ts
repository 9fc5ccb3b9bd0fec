// Lists all that an app holds. Relies on `app.use` wrapping a sub-app in a function of a known form, and giving it
// `parent` and `mountpath`.

import type { Application } from 'express';
import { memoize, safeGet } from '../support/values';
import { isMountedAt, mountTemplates, templatesOf, type Template } from './path-templates';
import { handlerOf, layersOf, walk, type Layer, type Mounted } from './route-table';

/** The paths and sub-apps that an app's routers do not show. */
export type Mounts = readonly (string | Application)[];

/** Stands in a path for a mount's path that Express hides, or for a regular expression. */
export const HIDDEN = '/{?}';

/** Whether this is the function that `app.use` puts around a sub-app. A minifier takes its name, but not its properties. */
const wrapsSubApp = memoize((handler: object): boolean => {
  const source = Function.prototype.toString.call(handler);
  return ['.app', '.handle(', '.request)', '.response)'].every((part) => source.includes(part));
});

export function isSubApp(layer: Layer): boolean {
  const handler = handlerOf(layer);
  return layer.name === 'mounted_app' || (typeof handler === 'function' && wrapsSubApp(handler));
}

function mayHold(layer: Layer, subApp: Application): boolean {
  const isInParent = layersOf(safeGet(subApp, 'parent'))?.includes(layer) ?? false;
  return isInParent && isMountedAt(layer, subApp.mountpath);
}

/** Gives a function that tells which of these sub-apps a layer hides. Several at one path are paired in order. */
function subAppFinder(subApps: readonly Application[]): (layer: Layer) => Application | undefined {
  const unpaired = new Set(subApps);
  const paired = new Map<Layer, Application>();
  return function subAppAt(layer) {
    if (paired.has(layer) || !isSubApp(layer)) return paired.get(layer);
    const subApp = [...unpaired].find((candidate) => mayHold(layer, candidate));
    if (!subApp) return undefined;
    unpaired.delete(subApp);
    paired.set(layer, subApp);
    return subApp;
  };
}

/** All that an app holds, each with the template of its full path. `isWanted` may leave layers out. */
export function mountedIn(
  app: unknown,
  mounts: Mounts = [],
  isWanted: (layer: Layer) => boolean = () => true,
): Mounted[] {
  const namedPaths = mounts.filter((mount) => typeof mount === 'string');
  const subAppAt = subAppFinder(mounts.filter((mount) => typeof mount !== 'string'));

  function ownTemplates(layer: Layer): Template[] | undefined {
    const path = layer.route?.path ?? subAppAt(layer)?.mountpath;
    return path === undefined ? mountTemplates(layer, namedPaths) : templatesOf(path, layer);
  }

  function pathsAt(layer: Layer, base: string): string[] {
    if (!isWanted(layer)) return [];
    return (ownTemplates(layer) ?? [HIDDEN]).map((template) => base + template);
  }
  return walk(app, '', { pathsAt, subAppAt });
}
