import { safeGet } from '../core/support/values';
import type { Components } from './components';

/** A component that is out of the document until something is found to refer to it. */
interface Removed {
  readonly section: Record<string, unknown>;
  readonly name: string;
  readonly component: unknown;
}

/** The components that a value refers to, each as `schemas/Book`. */
function referencesIn(value: unknown): string[] {
  const matches = JSON.stringify(value).matchAll(/"#\/components\/(\w+\/[\w.-]+)/g);
  return Array.from(matches, ([, reference = '']) => reference);
}

/** Takes out the generated schemas and examples, except those that the app's `components` option names too. */
function removeGenerated(inDocument: unknown, generated: Components, fromApp: unknown): Map<string, Removed> {
  const removed = new Map<string, Removed>();
  for (const sectionName of ['schemas', 'examples'] as const) {
    const section = safeGet(inDocument, sectionName) as Record<string, unknown>;
    const appSection = safeGet(fromApp, sectionName);
    for (const name of Object.keys(generated.sections[sectionName] ?? {})) {
      const component = safeGet(section, name);
      if (!component || safeGet(appSection, name)) continue;
      removed.set(`${sectionName}/${name}`, { section, name, component });
      // The key stays, so that a component which is put back has its old position.
      section[name] = undefined;
    }
  }
  return removed;
}

function restoreReferencedBy(value: unknown, removed: Map<string, Removed>): void {
  for (const reference of referencesIn(value)) {
    const entry = removed.get(reference);
    if (!entry) continue;
    removed.delete(reference);
    entry.section[entry.name] = entry.component;
    restoreReferencedBy(entry.component, removed);
  }
}

/** Removes the generated components that nothing refers to, such as a query's schema that became parameters. */
export function dropUnusedComponents(
  document: Record<string, unknown>,
  generated: Components,
  fromApp: unknown,
): void {
  const removed = removeGenerated(document.components, generated, fromApp);
  restoreReferencedBy(document, removed);
}
