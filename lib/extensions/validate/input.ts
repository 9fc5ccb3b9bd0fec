// Builds the value that a schema runs on, from one part of a request or from several.

import type { FieldIssue } from '../../core/errors/issues';
import { largeNumbersAt } from '../../core/json/large-numbers';
import type { Body } from '../../core/params/body';
import { FORBIDDEN_KEY, lastString, type Fields } from '../../core/params/fields';
import { readMerged, type MergedRules } from '../../core/params/read-merged';
import {
  ANY,
  branchesFor,
  propertyShape,
  UNKNOWN_SHAPE,
  type ObjectShape,
  type Shape,
} from '../../core/params/shape';
import type { MergedSources } from '../../core/params/sources';
import { FIELD_NAMES } from '../../core/request/envelope-of';
import { isForm } from '../../core/request/headers';
import { isRest, queryHasFields, type State } from '../../core/state/state';
import { getOwn, isRecord, scalarString } from '../../core/support/values';
import { isCertainFile } from '../schemas/files';
import { isUnwantedAddition, mayRename } from './added-names';
import { rejectLostDigits } from './lost-digits';
import { isNamed, shapeFor, type SchemaPlan } from './plan';
import type { SchemaInput } from './schema-input';
import { rulesFor, type Reading } from './schema-rules';
import { convertSentJson } from './sent-json';

/**
 * The names in the query that go to the schema. Two kinds are left out unless it declares them, since a strict schema
 * would reject them: the envelope's own fields, such as `indent`, and names that the app has added to `req.query`.
 * An added name does stay if the schema takes other names, or may rename it to a declared one.
 */
export function queryNames(query: Fields, plan: SchemaPlan, state: State): string[] {
  const hasEnvelopeFields = queryHasFields(state);

  function isParameter(name: string): boolean {
    const isEnvelopeField = hasEnvelopeFields && FIELD_NAMES.includes(name);
    if (isEnvelopeField && !isNamed(plan, name)) return false;
    return !isUnwantedAddition(name, query, plan) || mayRename(plan);
  }
  return [...query.keys()].filter(isParameter);
}

/** The names in the body, without Fossil's `debugFossilG`, which a payload may have beside its parameters. */
function bodyNames({ form, json }: Body, plan: SchemaPlan, state: State): string[] {
  const names = form ? [...form.keys()] : Object.keys(json ?? {});
  if (isRest(state)) return names;
  return names.filter((name) => name !== 'debugFossilG' || isNamed(plan, name));
}

function isInBody({ form, json }: Body, name: string): boolean {
  return form ? form.has(name) : getOwn(json, name) !== undefined;
}

/** The string that the path, the query or a form has under a name. */
function sentString({ path, query, form }: MergedSources, name: string): string | undefined {
  return lastString(path.get(name) ?? query.get(name) ?? form?.get(name));
}

/** Of a union's objects, those whose fixed values agree with the request. */
function matchingBranches({ sources, plan }: Reading): readonly ObjectShape[] {
  return branchesFor(
    plan.objects,
    (name) => sentString(sources, name) ?? scalarString(getOwn(sources.json, name)),
  );
}

/** Whether a shape is `ANY`, or that of a converter which takes anything before a schema of a list or an object. */
function isAny(shape: Shape | undefined): boolean {
  return shape === ANY || (shape?.open === 'any' && shape.standsFor?.length === 1);
}

/** Converts what was sent under one name. Undefined means that the name is left out of the input. */
function readName(
  name: string,
  branches: readonly ObjectShape[],
  rules: MergedRules,
  reading: Reading,
): unknown {
  const { sources, plan, issues, takesLast } = reading;
  const shape = shapeFor(plan, branches, name);
  const isUntyped = shape?.open === 'unknown' && !isCertainFile(shape);
  if (isUntyped && sentString(sources, name) !== undefined) reading.untyped.push(name);

  const isKeptUndeclared = isAny(shape) && !isNamed(plan, name);
  // `ANY` would make a list of a repeated name. `UNKNOWN_SHAPE` lets the last value count, as Fossil's rule wants.
  const shapeToRead = isKeptUndeclared && takesLast ? UNKNOWN_SHAPE : (shape ?? UNKNOWN_SHAPE);
  const nameAndAliases = plan.coerced.get(name)?.names ?? ([name] as const);
  const issuesBefore = issues.length;
  const value = readMerged(sources, nameAndAliases, shapeToRead, rules);
  if (issues.length === issuesBefore) return value;

  // An extra name that cannot be read, such as a tracker's, is left out, and does not fail the request.
  const isExtra = !shape || (isKeptUndeclared && branches.some(declaresNames));
  const isKeptFromJson = shape !== undefined && getOwn(sources.json, name) !== undefined;
  if (!isExtra || isKeptFromJson) return value;
  issues.length = issuesBefore;
  return undefined;
}

function declaresNames({ names }: ObjectShape): boolean {
  return Boolean(names[0]);
}

/** Converts what was sent under these names into one object, in which an alias has its parameter's name. */
function readProperties(sentNames: string[], reading: Reading): Record<string, unknown> {
  const rules = rulesFor(reading);
  const branches = matchingBranches(reading);
  const names = new Set(sentNames.map((name) => reading.plan.coerced.get(name)?.name ?? name));

  const input: Record<string, unknown> = {};
  for (const name of names) {
    if (name === '__proto__') {
      reading.issues.push({ path: [name], ...FORBIDDEN_KEY });
      continue;
    }
    const value = readName(name, branches, rules, reading);
    if (value !== undefined) input[name] = value;
  }
  return input;
}

type ReadingOptions = Pick<Reading, 'takesLast' | 'isCautious'>;

/**
 * Reads these names into one object. If that holds a value that the app's code in the schema may not expect, such as a
 * list for a converter, the result has `readCautiously`, which reads the request again without such values.
 */
function objectInput(
  sources: MergedSources,
  names: string[],
  plan: SchemaPlan,
  { takesLast, isCautious }: ReadingOptions,
): SchemaInput {
  const reading: Reading = {
    sources,
    plan,
    takesLast,
    isCautious,
    issues: [],
    choices: [],
    untyped: [],
    hasRisk: false,
  };
  const input = readProperties(names, reading);

  const { issues, untyped, choices, hasRisk } = reading;
  const addedNames = names.filter(
    (name) => isUnwantedAddition(name, sources.query, plan) && !isInBody(sources, name),
  );
  const readCautiously = hasRisk
    ? () => objectInput(sources, names, plan, { takesLast, isCautious: true })
    : undefined;
  return { input, issues, untyped, choices, addedNames, readCautiously };
}

/** Whether the body is bytes that `express.raw` has read, and the schema may take those. */
function takesRawBody(body: unknown, { unread: unreadType }: Body, plan: SchemaPlan): boolean {
  if (!unreadType || isForm(unreadType)) return false;
  return Buffer.isBuffer(body) && plan.shape.open !== undefined;
}

/** The path, the query and the payload as one object. A payload that is no object goes to the schema alone. */
export function mergedInput(sources: MergedSources, plan: SchemaPlan, state: State): SchemaInput {
  const { path, query, json } = sources;
  const hasPayload = json !== undefined && json !== null;
  if (hasPayload && !isRecord(json)) return jsonInput(sources, plan);
  const body: unknown = state.res.req.body;
  if (takesRawBody(body, sources, plan)) return jsonInput({ json: body }, plan);

  const names = [...bodyNames(sources, plan, state), ...queryNames(query, plan, state), ...path.keys()];
  return objectInput(sources, names, plan, { takesLast: !isRest(state), isCautious: false });
}

/** The input from one source by itself: the path, the query, the headers or a form. */
export function fieldsInput(fields: Fields, plan: SchemaPlan, names = [...fields.keys()]): SchemaInput {
  return objectInput({ path: new Map(), query: fields }, names, plan, {
    takesLast: false,
    isCautious: false,
  });
}

/** The input from a JSON body by itself. */
export function jsonInput({ json, largeNumbers, hasLostDigits }: Body, plan: SchemaPlan): SchemaInput {
  const issues: FieldIssue[] = [];
  if (hasLostDigits) rejectLostDigits(json, plan.shape, [], issues);
  let input = convertSentJson(json, largeNumbers, plan.shape, [], issues);

  // A date that only the `coerce` option declares is a date in JSON too.
  for (const [name, { shape }] of plan.coerced) {
    const isLeftOpenBySchema = getOwn(input, name) !== undefined && propertyShape(plan.objects, name)?.open;
    if (!isLeftOpenBySchema) continue;
    const value = convertSentJson(
      getOwn(json, name),
      largeNumbersAt(largeNumbers, name),
      shape,
      [name],
      issues,
    );
    input = { ...(input as object), [name]: value };
  }
  return { input, issues };
}
