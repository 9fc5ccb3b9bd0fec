import type { Application } from 'express';
import { covers, type Template } from '../core/express/path-templates';
import { listRoutes, type RouteDescription } from '../route-list';

/** One route, as it is typed on a command line. */
export interface Command {
  /** A parameter is its name in capitals. */
  readonly words: readonly string[];
  /** The words up to the first parameter. */
  readonly name: string;
  readonly template: Template;
  readonly descriptions: readonly RouteDescription[];
}

/** The routes below the mount that CLI mode can run. Those of a sub-app are hidden. */
export function commandsOf(app: Application, mount: string): Command[] {
  const depth = mount.split('/').length;
  return listRoutes(app, [mount || '/'])
    .routes.filter(({ path, method, before }) => {
      const isBelow = path.split('/').length > depth && covers(path.split('/', depth).join('/'), mount);
      return isBelow && ['get', 'post'].includes(method) && !before.some(({ mode }) => mode === 'http');
    })
    .map(({ path, before }) => {
      const segments = path.split('/').slice(depth);
      const words = segments.map((segment) =>
        segment.replace(/\{\*?([^{}*]*)\}/g, (_match, name: string) => name.toUpperCase()),
      );
      const parameterAt = segments.findIndex((segment) => segment.includes('{'));
      const name = segments.slice(0, parameterAt < 0 ? undefined : parameterAt).join(' ');
      return { words, name, template: `/${segments.join('/')}`, descriptions: before };
    });
}

/** The commands that these words would run, or else those that they are the start of. */
export function commandsFor(commands: readonly Command[], words: readonly string[]): Command[] {
  const typed = `/${words.join('/')}`;
  const exact = commands.filter(({ template }) => covers(template, typed, true));
  return exact.length > 0 ? exact : commands.filter(({ template }) => covers(typed, template));
}

function editDistance(one: string, other: string): number {
  let row = Array.from({ length: other.length + 1 }, (_item, at) => at);
  for (let line = 0; line < one.length; line += 1) {
    const next = [line + 1];
    for (let at = 0; at < other.length; at += 1) {
      const changed = (row[at] ?? 0) + Number(one[line] !== other[at]);
      next.push(Math.min(changed, (row[at + 1] ?? 0) + 1, (next[at] ?? 0) + 1));
    }
    row = next;
  }
  return row.at(-1) ?? 0;
}

/** The commands that were probably meant. Where nothing is near, there are none. */
export function nearestCommands(commands: readonly Command[], words: readonly string[]): string[] {
  const typed = words.join('/').toLowerCase().split('/');
  const distances = commands.map(({ name }) => {
    const start = typed.slice(0, name.split(' ').length).join(' ');
    const distance = `${name.toLowerCase()} `.startsWith(`${start} `)
      ? 0
      : editDistance(start.slice(0, 200), name.toLowerCase());
    return name && distance <= Math.min(3, name.length / 2) ? distance / name.length : Infinity;
  });
  const least = Math.min(Number.MAX_VALUE, ...distances);
  const nearest = commands.filter((_command, at) => distances[at] === least);
  return [...new Set(nearest.map((command) => command.words.join(' ')))];
}
