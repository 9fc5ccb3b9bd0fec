// Describes errors with a `details` schema, so that a generated client can tell their details by their `code`.

import { errors } from '../core/app-errors/built-in-errors';
import { blankContext, type Failure, type Format } from '../core/formats/format';
import type { JsonSchema } from '../core/formats/json-schema';
import { safeGet } from '../core/support/values';
import type { Schema } from '../extensions/schemas/adapter';
import { isOptional } from '../extensions/schemas/adapters';
import type { Context } from './context';
import { sampleBody } from './outcome';

/** An error as a client gets it. */
export interface VisibleFailure {
  readonly failure: Failure;
  /** The schema of its details, if it has one and paranoia does not hide them. */
  readonly detailsSchema?: Schema;
}

type DetailedFailure = Required<VisibleFailure>;

/** The schema of the body of the errors that have these names. */
type SchemaForNames = (names: readonly string[]) => JsonSchema;

/** The names that clients see. A second name, such as `NotFound`, leads to a factory that has the first. */
const BUILT_IN_NAMES = Object.getOwnPropertyNames(errors).map(
  (key) => errors[key as keyof typeof errors].name,
);

function isDetailed(visible: VisibleFailure): visible is DetailedFailure {
  return visible.detailsSchema !== undefined;
}

/** Whether a format writes this error as `problemFormat({ code: 'name' })` does, always with the same status. */
function sendsNameAndDetails(format: Format, failure: Failure): boolean {
  if (format.schemas?.error.title !== 'Problem' || format.issueStatus) return false;
  const details = {};
  const body = sampleBody(() => format.error({ ...failure, details }, blankContext(failure.status)));
  return safeGet(body, 'code') === failure.name && safeGet(body, 'details') === details;
}

function rejectSharedNames(detailed: readonly DetailedFailure[], failures: readonly VisibleFailure[]): void {
  for (const { failure, detailsSchema } of detailed) {
    const { name } = failure;
    if (failures.some((other) => other.failure.name === name && other.detailsSchema !== detailsSchema)) {
      throw new Error(`two of its errors are named ${name}, and differ in their details; rename one`);
    }
  }
}

function withProperties(problem: JsonSchema, properties: object): JsonSchema {
  return { ...problem, properties: { ...(problem.properties as object), ...properties } };
}

function referToOwnProblem(
  context: Context,
  problem: JsonSchema,
  { failure, detailsSchema }: DetailedFailure,
): JsonSchema {
  const { name } = failure;
  const title = `${name}Problem`;
  const code = { type: 'string', const: name };
  const details = context.convert(detailsSchema, 'output');
  const required = [...(problem.required as string[])];
  if (!isOptional(detailsSchema, 'output')) required.push('details');
  const schema = { ...withProperties(problem, { code, details }), title, required };
  return context.components.refer('schemas', title, schema);
}

function referToOtherProblem(
  { components }: Context,
  problem: JsonSchema,
  detailedNames: readonly string[],
  plainAppNames: readonly string[],
): JsonSchema {
  const title = 'OtherProblem';
  const code = { type: 'string', not: { enum: detailedNames } };
  // openapi-typescript takes a component's codes from the first mapping that leads to it. With the app's names in the
  // description, routes whose mappings differ get components of their own.
  const examples = plainAppNames.length > 0 ? `, such as ${plainAppNames.join(', ')}` : '';
  const description = `An error other than ${detailedNames.join(', ')}${examples}`;
  return components.refer('schemas', title, { ...withProperties(problem, { code }), title, description });
}

function sortedNames(failures: readonly VisibleFailure[]): string[] {
  return [...new Set(failures.map(({ failure }) => failure.name))].sort();
}

/** Gives the schemas of a route's error responses. Undefined unless the route sends an error's name and its typed details. */
export function detailedProblemsOf(
  context: Context,
  format: Format,
  failures: readonly VisibleFailure[],
): SchemaForNames | undefined {
  const problem = format.schemas?.error;
  const detailed = failures.filter(isDetailed).filter(({ failure }) => sendsNameAndDetails(format, failure));
  if (!problem || detailed.length === 0) return undefined;
  rejectSharedNames(detailed, failures);

  const ownProblems = new Map(
    detailed.map((visible) => [visible.failure.name, referToOwnProblem(context, problem, visible)]),
  );
  const plainAppNames = sortedNames(failures).filter(
    (name) => !ownProblems.has(name) && !BUILT_IN_NAMES.includes(name),
  );
  const otherProblem = referToOtherProblem(context, problem, sortedNames(detailed), plainAppNames);
  // A generator types `code` by the mapping alone, so it has to list the other names too.
  const toOtherProblem = [...plainAppNames, ...BUILT_IN_NAMES].map(
    (name) => [name, otherProblem.$ref] as const,
  );

  return function schemaForNames(names) {
    const branches = [...ownProblems].filter(([name]) => names.includes(name));
    if (branches.length === 0) return otherProblem;
    const toOwnProblems = branches.map(([name, { $ref }]) => [name, $ref] as const);
    return {
      oneOf: [...branches.map(([, reference]) => reference), otherProblem],
      discriminator: {
        propertyName: 'code',
        mapping: Object.fromEntries([...toOwnProblems, ...toOtherProblem]),
      },
    };
  };
}
