// Leans on the route table, and on Express matching paths without regard to letter case.

import { mountTemplates, templatesOf, type Template } from './path-templates';
import { handlerOf, layersOf, type Route } from './route-table';

/** The segments of each path that leads to a route. They are looked up once. */
const spellings = new WeakMap<Route, readonly string[][]>();

function templatesTo(route: Route, holder: unknown): Template[] {
  return (layersOf(holder) ?? []).flatMap((layer) => {
    if (layer.route) return layer.route === route ? (templatesOf(route.path, layer) ?? []) : [];
    const inner = templatesTo(route, handlerOf(layer));
    // Where a mount's path is hidden, the rest is still known.
    return inner.length === 0
      ? []
      : (mountTemplates(layer, []) ?? ['']).flatMap((mount) => inner.map((rest) => mount + rest));
  });
}

function spellingsOf(route: Route, app: unknown): readonly string[][] {
  let found = spellings.get(route);
  if (!found) {
    const inApp = templatesTo(route, app);
    const templates =
      inApp.length > 0 ? inApp : ((route.stack[0] && templatesOf(route.path, route.stack[0])) ?? []);
    spellings.set(route, (found = templates.map((template) => template.split('/').filter(Boolean))));
  }
  return found;
}

/** The segments of a request's path, with each fixed one written as the app wrote it. */
export function respell(segments: readonly string[], route: Route, app: unknown): readonly string[] {
  for (const parts of spellingsOf(route, app)) {
    const wild = parts.findIndex((part) => part.includes('{*'));
    const fixed = wild < 0 ? parts : parts.slice(0, wild);
    // A sub-app does not know its own mount, so the parts may begin anywhere.
    for (
      let start = wild < 0 ? segments.length - parts.length : 0;
      start >= 0 && start + fixed.length <= segments.length;
      start += 1
    ) {
      if (
        fixed.every(
          (part, at) => part.includes('{') || part.toLowerCase() === segments[start + at]?.toLowerCase(),
        )
      ) {
        return segments.map((segment, at) =>
          fixed[at - start]?.includes('{') === false ? (fixed[at - start] ?? segment) : segment,
        );
      }
    }
  }
  return segments;
}
