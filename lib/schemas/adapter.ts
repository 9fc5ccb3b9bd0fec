import type { StandardSchemaV1 } from '@standard-schema/spec';
import { peek } from '../support/values';
import type { FieldIssue } from './field-issue';
import type { Shape } from './shape';

export type Schema = StandardSchemaV1;

/** What a client sends, or what it gets. */
export type Side = 'input' | 'output';

/** An issue, a thrown error or a node of a JSON Schema, in its library's own form. */
export type Raw = Readonly<Record<string, unknown>>;

/** A schema's output, or its issues in its library's own form. */
export interface Outcome {
  readonly value?: unknown;
  readonly issues?: Iterable<unknown>;
}

/** All that is known of one schema library. Where a member is left out, the Standard Schema's own way is used. */
export interface Adapter<Own = never> {
  readonly name: string;
  /** Whether a value, which may be anything, is a schema of this library. */
  owns(value: unknown): boolean;
  shapeOf(schema: Own): Shape;
  /** An error that one of the app's rules throws is passed on. */
  run?(schema: Own, input: unknown): Outcome | Promise<Outcome> | undefined;
  /** Whether an issue that came without its schema is one of this library's. */
  ownsIssue(issue: Raw): boolean;
  readIssue(issue: Raw, input: unknown): FieldIssue[];
  /** The issues in a thrown error, if it is this library's refusal. */
  issuesIn?(error: Raw): unknown;
  /** Whether the value may be left out, which a JSON Schema cannot say of its root. */
  isOptional?(schema: Own, side: Side): boolean;
  /** The `libraryOptions` that make dates strings in its JSON Schema, pass over checks, and mark what it cannot say. */
  jsonSchemaOptions?(side: Side): Raw;
}

export function vendorOf(value: unknown): unknown {
  return peek(peek(value, '~standard'), 'vendor');
}
