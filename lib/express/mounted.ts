// Leans on `app.use` wrapping a sub-app in a function named `mounted_app`, and giving it `parent` and `mountpath`.

import type { Application } from 'express';
import { peek } from '../support/values';
import { isMountedAt, mountTemplates, templatesOf, type Template } from './path-templates';
import { handlerOf, layersOf, type Layer } from './route-table';

/** The paths and sub-apps that an app's routers do not show. */
export type Mounts = readonly (string | Application)[];

/** Stands in a path for a mount's path that Express hides, or for a regular expression. */
export const HIDDEN = '/{?}';

/** A route, a middleware, or a sub-app that cannot be seen into. */
export interface Mounted {
  readonly path: Template;
  readonly layer: Layer;
  /** The app and the routers that hold it, outermost first. */
  readonly within: readonly unknown[];
}

export const isSubApp = ({ name }: Layer): boolean => name === 'mounted_app';

/** All that an app holds, at its full path and in the order in which a request meets it. */
export function mountedIn(app: unknown, mounts: Mounts = []): Mounted[] {
  const names = mounts.filter((mount) => typeof mount === 'string');
  const subApps = mounts.filter((mount) => typeof mount !== 'string');
  const found = new Map<Layer, Application>();

  function subAppOf(layer: Layer, parent: unknown): Application | undefined {
    const fitting = subApps.filter(
      (one) => peek(one, 'parent') === parent && isMountedAt(layer, one.mountpath),
    );
    // Of several at one path, each layer has the next.
    const subApp = found.get(layer) ?? fitting.find((one) => ![...found.values()].includes(one));
    if (subApp) found.set(layer, subApp);
    return subApp;
  }

  function visit(within: readonly unknown[], base: Template): Mounted[] {
    return (layersOf(within.at(-1)) ?? []).flatMap((layer) => {
      const subApp = isSubApp(layer) ? subAppOf(layer, within.at(-1)) : undefined;
      const inner = subApp ?? handlerOf(layer);
      const written = layer.route?.path ?? subApp?.mountpath;
      const templates = written === undefined ? mountTemplates(layer, names) : templatesOf(written, layer);
      return (templates ?? [HIDDEN]).flatMap((template) =>
        layersOf(inner)
          ? visit([...within, inner], base + template)
          : { path: base + template, layer, within },
      );
    });
  }
  return visit([app], '');
}
