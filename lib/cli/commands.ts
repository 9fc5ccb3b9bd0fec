import type { Application } from 'express';
import { covers, type Template } from '../core/express/path-templates';
import { listRoutes, type ListedRoute, type RouteDescription } from '../route-list';

/** One route, as it is typed on a command line. */
export interface Command {
  /** A parameter is its name in capitals. */
  readonly words: readonly string[];
  /** The words up to the first parameter. */
  readonly name: string;
  readonly template: Template;
  readonly descriptions: readonly RouteDescription[];
}

/** Turns `{id}` into `ID`. */
function wordFor(segment: string): string {
  return segment.replace(/\{\*?([^{}*]*)\}/g, (_match, name: string) => name.toUpperCase());
}

function isBelowMount(path: Template, mount: string): boolean {
  const segments = path.split('/');
  const mountDepth = mount.split('/').length;
  return segments.length > mountDepth && covers(segments.slice(0, mountDepth).join('/'), mount);
}

function runsInCliMode({ method, before }: ListedRoute): boolean {
  const isHttpOnly = before.some(({ mode }) => mode === 'http');
  return ['get', 'post'].includes(method) && !isHttpOnly;
}

function commandOf({ path, before }: ListedRoute, mount: string): Command {
  const segments = path.split('/').slice(mount.split('/').length);
  const firstParameter = segments.findIndex((segment) => segment.includes('{'));
  const fixedSegments = firstParameter < 0 ? segments : segments.slice(0, firstParameter);
  return {
    words: segments.map(wordFor),
    name: fixedSegments.join(' '),
    template: `/${segments.join('/')}`,
    descriptions: before,
  };
}

/** The routes below the mount that CLI mode can run. Express hides those of a sub-app. */
export function commandsOf(app: Application, mount: string): Command[] {
  const { routes } = listRoutes(app, [mount || '/']);
  return routes
    .filter((route) => isBelowMount(route.path, mount) && runsInCliMode(route))
    .map((route) => commandOf(route, mount));
}

/** The commands that these words would run, or else those that they are the start of. */
export function commandsFor(commands: readonly Command[], words: readonly string[]): Command[] {
  const typed = `/${words.join('/')}`;
  const exact = commands.filter(({ template }) => covers(template, typed, true));
  return exact.length > 0 ? exact : commands.filter(({ template }) => covers(typed, template));
}
