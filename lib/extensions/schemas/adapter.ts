import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { IssueReader, LibraryObject } from '../../core/library-errors/issues/reader';
import { ANY, type ObjectShape, type Shape } from '../../core/params/shape';
import { ignoreRejection, safeGet } from '../../core/support/values';

export type { LibraryObject };

/** Zod before 3.24, which has no `~standard`. */
interface OlderZod<Input = unknown, Output = unknown> {
  readonly _input: Input;
  readonly _output: Output;
  safeParseAsync(input: unknown): Promise<unknown>;
}

/** Joi 17, which has none either. */
interface OlderJoi<Result = unknown> {
  validate(input: unknown): Result;
  validateAsync(input: unknown): Promise<unknown>;
  describe(): object;
}

export type Schema = StandardSchemaV1 | OlderZod | OlderJoi;

/** The type that a schema takes or gives. Joi has only one type, that of the value in its result. */
type Inferred<Given, WantedSide extends Side> = Given extends StandardSchemaV1
  ? NonNullable<Given['~standard']['types']>[WantedSide]
  : Given extends OlderZod
    ? Given[`_${WantedSide}`]
    : Given extends OlderJoi<infer Result>
      ? Exclude<Result, { error: object }> extends { value?: infer Value }
        ? Value
        : unknown
      : unknown;

export type InputOf<Given> = Inferred<Given, 'input'>;
export type OutputOf<Given> = Inferred<Given, 'output'>;

/** What a client sends, or what it gets. */
export type Side = 'input' | 'output';

/** A schema's output, or its issues in its library's own form. */
export interface RunResult {
  readonly value?: unknown;
  readonly issues?: Iterable<unknown>;
}

/** Undefined leaves the run to the Standard Schema's own `validate`. */
export type Run = RunResult | Promise<RunResult> | undefined;

/** All that is known of one schema library. Where a property is left out, the Standard Schema's own way is used. */
export interface Adapter<Own = never> {
  readonly name: string;
  /** Whether a value, which may be anything, is a schema of this library. */
  owns(value: unknown): boolean;
  shapeOf(schema: Own, side: Side): Shape;
  /** An error that one of the app's rules throws is passed on. Unless `needsAllIssues`, a large input may get only its first issue. */
  run?(schema: Own, input: unknown, needsAllIssues: boolean): Run;
  readonly issues: IssueReader;
  /** Whether the app wrote this message, which the schema gave for a string that has none of the shape's types. */
  isOwnMessage?(message: string, shape: Shape): boolean;
  /** Whether the value may be left out, which a JSON Schema cannot say of its root. */
  isOptional?(schema: Own, side: Side): boolean;
  /** Whether it checks a shallow copy of an object, and so writes through a model's setters to the model itself. */
  readonly writesToInput?: boolean;
  /** How to keep undeclared properties out of its output, if that can hold any that nobody asked for. */
  readonly howToDrop?: string;
  /** The `libraryOptions` that make dates strings in its JSON Schema, pass over checks, and mark what it cannot say. */
  jsonSchemaOptions?(side: Side): LibraryObject;
}

export function vendorOf(value: unknown): unknown {
  return safeGet(safeGet(value, '~standard'), 'vendor');
}

/** The shape of a list whose first items have a schema each. */
export function tupleOf<Schema>(
  items: readonly Schema[],
  rest: Schema | null | undefined,
  shapeOfSchema: (schema: Schema) => Shape,
): Shape {
  return {
    item(index) {
      const item = items[index] ?? rest;
      return item ? shapeOfSchema(item) : ANY;
    },
  };
}

function isInvalidDate(value: unknown): boolean {
  return value instanceof Date && Number.isNaN(value.getTime());
}

/** Whether the app's own converter has a meaning for a blank string. `Number('')` is 0 only by accident. */
export function convertsBlank(convert: (input: string) => unknown): boolean {
  try {
    const result = convert('');
    ignoreRejection(result);
    if (result === null) return true;
    return Boolean(result) && !isInvalidDate(result);
  } catch {
    return false;
  }
}

/** The shape of an object whose properties' schemas are in `entries`. */
export function objectOf<Schema>(
  entries: Readonly<Record<string, Schema>>,
  shapeOfSchema: (schema: Schema) => Shape,
  rest?: () => Shape,
  others?: ObjectShape['others'],
): Shape {
  const names = Object.keys(entries);
  const knownShapes = new Map<string, Shape>();

  function shapeOf(name: string): Shape {
    const known = knownShapes.get(name);
    if (known) return known;
    const shape = shapeOfSchema(entries[name] as Schema);
    knownShapes.set(name, shape);
    return shape;
  }

  // An object that declares no property is meant to take any.
  return { objects: [{ names, shapeOf, rest, others: names.length > 0 ? others : undefined }] };
}
