import type { JsonSchema } from '../core/formats/json-schema';
import { getOwn, isRecord } from '../core/support/values';
import type { Side } from '../extensions/schemas/adapter';
import {
  definitionsOf,
  ROOT,
  signatureOf,
  targetOf,
  toComponentName,
  withReferences,
  type Definitions,
} from './definitions';

type Section = 'schemas' | 'examples' | 'securitySchemes';

/** The name that a definition should have in the document. One that its converter only numbered is `Schema`. */
function preferredNameOf(key: string, side: Side): string {
  const name = key.replace(/#\d+$/, '').replace(/^(?:__schema)?\d*$/, 'Schema');
  // A schema's input may differ from its output, so each has a name of its own.
  return side === 'input' && !name.endsWith('Input') ? `${name}Input` : name;
}

/** The preferred name, or if that is taken, the same with the first free number from 2. */
function freeNameIn(components: object, preferredName: string): string {
  const base = toComponentName(preferredName);
  let name = base;
  for (let count = 2; Object.hasOwn(components, name); count += 1) name = `${base}${count}`;
  return name;
}

/** The `components` of one document. Equal components share a name, and different ones never do. */
export class Components {
  readonly sections: Partial<Record<Section, Record<string, unknown>>> = {};
  private readonly names = new Map<string, string>();

  /** Adds a component unless an equal one is there, and returns its name. */
  add(section: Section, preferredName: string, component: unknown): string {
    return this.register(section, preferredName, JSON.stringify(component), () => component);
  }

  /** Like `add`, but returns a `$ref` to the component. */
  refer(section: Section, preferredName: string, component: unknown): JsonSchema {
    return { $ref: `#/components/${section}/${this.add(section, preferredName, component)}` };
  }

  /** Moves a schema's definitions here and returns its root, since in OpenAPI `#` means the whole document. */
  adopt(schema: JsonSchema, side: Side): JsonSchema {
    const definitions = definitionsOf(schema);
    return withReferences(definitions[ROOT], (key) => this.adoptDefinition(key, definitions, side));
  }

  /** Follows a `$ref` to one of these components. Any other schema is returned as it is. */
  resolve(schema: JsonSchema): JsonSchema {
    const { $ref, ...otherKeywords } = schema;
    if (typeof $ref !== 'string') return schema;
    const target = getOwn(this.sections.schemas, $ref.replace('#/components/schemas/', ''));
    return isRecord(target) ? { ...this.resolve(target), ...otherKeywords } : schema;
  }

  /** Adds one definition and those that it refers to, and returns the `$ref` string that leads to it. */
  private adoptDefinition(key: string, definitions: Definitions, side: Side): string {
    const referenceTo = (otherKey: string): string => this.adoptDefinition(otherKey, definitions, side);

    const { $ref, ...otherKeywords } = definitions[key] ?? {};
    const aliased = Object.keys(otherKeywords).length === 0 ? targetOf($ref) : undefined;
    if (aliased) return referenceTo(aliased.key) + aliased.pointer;

    const build = (): JsonSchema => withReferences(definitions[key], referenceTo);
    const name = this.register('schemas', preferredNameOf(key, side), signatureOf(key, definitions), build);
    return `#/components/schemas/${name}`;
  }

  /** Returns the name of the component with this signature. `build` is called only for a new one. */
  private register(section: Section, preferredName: string, signature: string, build: () => unknown): string {
    const identity = JSON.stringify([section, preferredName, signature]);
    const knownName = this.names.get(identity);
    if (knownName !== undefined) return knownName;

    this.sections[section] ??= {};
    const components = this.sections[section];
    const name = freeNameIn(components, preferredName);
    // The name is reserved before the component is built, since a recursive schema asks for its own name.
    this.names.set(identity, name);
    components[name] = undefined;
    components[name] = build();
    return name;
  }
}
