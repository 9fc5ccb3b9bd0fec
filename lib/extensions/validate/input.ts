import type { FieldIssue } from '../../core/errors/issues';
import { FORBIDDEN_KEY, type Fields } from '../../core/params/fields';
import { convertJson } from '../../core/params/json';
import { convertStrictly } from '../../core/params/scalar';
import {
  ANY,
  branchesFor,
  keepsOthers,
  memberShape,
  UNKNOWN_SHAPE,
  type InputIssue,
} from '../../core/params/shape';
import type { Body, MergedSources } from '../../core/params/sources';
import { readMerged, singleText, type TextRules } from '../../core/params/text';
import { FIELD_NAMES } from '../../core/request/envelope-of';
import { isForm } from '../../core/request/headers';
import { isRest, queryHasFields, type State } from '../../core/state/state';
import { getOwn, isRecord, scalarText, type Path } from '../../core/support/values';
import { isNamed, shapeFor, type SchemaPlan } from './plan';

interface Choice {
  readonly path: Path;
  readonly others: unknown[];
}

/** What a schema is to run on. */
export interface SchemaInput {
  readonly input: unknown;
  /** What could not be converted. The schema still runs, so that all failures are reported at once. */
  readonly issues: readonly InputIssue[];
  /** The names whose texts the schema gets unconverted, because their types could not be learnt. */
  readonly untyped?: readonly string[];
  /** The texts that a union could also read in other ways, and those readings. */
  readonly choices?: readonly Choice[];
}

/**
 * The names in the query, without those that the caller did not mean as parameters and that would trip a strict schema:
 * the envelope's own fields, and what the app has added.
 */
export function queryNames(query: Fields, plan: SchemaPlan, state: State): string[] {
  const hasFields = queryHasFields(state);
  const isForeign = (name: string): boolean =>
    (hasFields && FIELD_NAMES.includes(name)) ||
    (query.get(name)?.isAdded === true && !keepsOthers(plan.objects));
  return [...query.keys()].filter((name) => !isForeign(name) || isNamed(plan, name));
}

/** Converts what was sent under these names. `takesLast` is Fossil's rule for a repeated name. */
function readNames(sources: MergedSources, sent: string[], plan: SchemaPlan, takesLast = false): SchemaInput {
  const input: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  const untyped: string[] = [];
  const choices: Choice[] = [];
  const body: TextRules = {
    issues,
    takesLast: false,
    convert(text, shape, path) {
      const conversion = convertStrictly(text, shape);
      if (!conversion?.refusal && conversion?.others?.length)
        choices.push({ path, others: conversion.others });
      return conversion;
    },
    readJson: (value, shape, path) => convertJson(value, shape, path, issues, sources.hasExactIntegers),
  };
  const rules = { query: { ...body, takesLast }, body };
  const sentText = (name: string): string | undefined =>
    singleText(sources.path.get(name) ?? sources.query.get(name) ?? sources.form?.get(name));
  const branches = branchesFor(
    plan.objects,
    (name) => sentText(name) ?? scalarText(getOwn(sources.json, name)),
  );

  const { coerced } = plan;
  for (const name of new Set(sent.map((alias) => coerced.get(alias)?.name ?? alias))) {
    if (name === '__proto__') {
      issues.push({ path: [name], ...FORBIDDEN_KEY });
      continue;
    }
    const shape = shapeFor(plan, branches, name);
    if (shape?.open === 'unknown' && sentText(name) !== undefined) untyped.push(name);
    // Fossil's last value also counts for a name that the schema keeps without declaring it.
    const isUndeclared = !shape || (shape === ANY && takesLast && !isNamed(plan, name));
    const earlier = issues.length;
    const names = coerced.get(name)?.names ?? [name];
    const value = readMerged(sources, names, isUndeclared ? UNKNOWN_SHAPE : shape, rules);
    // Only a declared name can fail a request. Any other that cannot be read, such as a tracker's, is left out.
    const isOther =
      !shape || (shape === ANY && !isNamed(plan, name) && branches.some((branch) => branch.names[0]));
    const isKeptJson = shape && getOwn(sources.json, name) !== undefined;
    if (isOther && !isKeptJson && issues.length > earlier) issues.length = earlier;
    else if (value !== undefined) input[name] = value;
  }
  return { input, issues, untyped, choices };
}

/** The path, the query and the payload as one object. A payload that is no object goes to the schema alone. */
export function mergedInput(sources: MergedSources, plan: SchemaPlan, state: State): SchemaInput {
  const { path, query, form, json } = sources;
  if (json !== undefined && json !== null && !isRecord(json)) return jsonInput(sources, plan);
  // Bytes that `express.raw` has read are a payload too, for a schema that may take them.
  const body: unknown = state.res.req.body;
  if (sources.unread && Buffer.isBuffer(body) && plan.shape.open && !isForm(sources.unread))
    return jsonInput({ json: body }, plan);
  const inBody = [...(form?.keys() ?? Object.keys(json ?? {}))].filter(
    (name) => name !== 'debugFossilG' || isRest(state) || isNamed(plan, name),
  );
  const names = [...inBody, ...queryNames(query, plan, state), ...path.keys()];
  return readNames(sources, names, plan, !isRest(state));
}

/** One source of texts by itself. */
export function fieldsInput(fields: Fields, plan: SchemaPlan, names = [...fields.keys()]): SchemaInput {
  return readNames({ path: new Map(), query: fields }, names, plan);
}

export function jsonInput({ json, hasExactIntegers }: Body, plan: SchemaPlan): SchemaInput {
  const issues: FieldIssue[] = [];
  let input = convertJson(json, plan.shape, [], issues, hasExactIntegers);
  // A date that only `coerce` declares is a date in JSON too.
  for (const [name, { shape }] of plan.coerced) {
    if (getOwn(input, name) !== undefined && memberShape(plan.objects, name)?.open) {
      const member = convertJson(getOwn(json, name), shape, [name], issues, hasExactIntegers);
      input = { ...(input as object), [name]: member };
    }
  }
  return { input, issues };
}
