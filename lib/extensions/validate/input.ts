import type { FieldIssue } from '../../core/errors/issues';
import { FORBIDDEN_KEY, type Fields } from '../../core/params/fields';
import { convertJson } from '../../core/params/json';
import { rejectLostDigits } from '../../core/params/lost-digits';
import { convertStrictly } from '../../core/params/scalar';
import {
  ANY,
  branchesFor,
  memberShape,
  UNKNOWN_SHAPE,
  type InputIssue,
  type Members,
} from '../../core/params/shape';
import type { Body, MergedSources } from '../../core/params/sources';
import { readMerged, singleText, type MergedRules, type TextRules } from '../../core/params/text';
import { FIELD_NAMES } from '../../core/request/envelope-of';
import { isForm } from '../../core/request/headers';
import { isRest, queryHasFields, type State } from '../../core/state/state';
import { getOwn, isRecord, scalarText, type Path } from '../../core/support/values';
import { isUnwantedAddition, mayRename } from './added-names';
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
  /** The undeclared names that only a guard has added. They are there in case the schema renames them. */
  readonly addedNames?: readonly string[];
  /** Reads the request again without what the app's code in the schema may not expect, if it had any such value. */
  readonly readCautiously?: () => SchemaInput;
}

/**
 * The names in the query, without those that the caller did not mean as parameters and that would trip a strict schema:
 * the envelope's own fields, and what the app has added, unless the schema may rename that.
 */
export function queryNames(query: Fields, plan: SchemaPlan, state: State): string[] {
  const hasFields = queryHasFields(state);
  const isEnvelopeField = (name: string): boolean =>
    hasFields && FIELD_NAMES.includes(name) && !isNamed(plan, name);
  const isLeftOut = (name: string): boolean => isUnwantedAddition(name, query, plan) && !mayRename(plan);
  return [...query.keys()].filter((name) => !isEnvelopeField(name) && !isLeftOut(name));
}

/** One reading of a request's names: how it goes, and what it has noted so far. */
interface Reading {
  readonly sources: MergedSources;
  readonly plan: SchemaPlan;
  /** Fossil's rule for a repeated name in the query. */
  readonly takesLast: boolean;
  /** Whether it avoids what the app's code in the schema may not expect. */
  readonly isCautious: boolean;
  readonly issues: FieldIssue[];
  readonly choices: Choice[];
  readonly untyped: string[];
  hasRisk: boolean;
}

function rulesFor(reading: Reading): MergedRules {
  const { sources, issues, choices, takesLast } = reading;
  const body: TextRules = {
    issues,
    takesLast: false,
    convert(text, shape, path) {
      const conversion = convertStrictly(text, shape);
      if (!conversion?.refusal && conversion?.others?.length)
        choices.push({ path, others: conversion.others });
      return conversion;
    },
    readJson(value, shape, path) {
      if (sources.hasLostDigits) rejectLostDigits(value, shape, path, issues);
      return convertJson(value, shape, path, issues, sources.hasExactIntegers);
    },
    mayRisk() {
      reading.hasRisk = true;
      return !reading.isCautious;
    },
    offer: (path, other) => choices.push({ path, others: [other] }),
  };
  return { query: { ...body, takesLast }, body };
}

function sentText({ path, query, form }: MergedSources, name: string): string | undefined {
  return singleText(path.get(name) ?? query.get(name) ?? form?.get(name));
}

/** Converts what was sent under one name. Undefined means that the name is left out. */
function readName(name: string, branches: readonly Members[], rules: MergedRules, reading: Reading): unknown {
  const { sources, plan, issues, takesLast } = reading;
  const shape = shapeFor(plan, branches, name);
  if (shape?.open === 'unknown' && sentText(sources, name) !== undefined) reading.untyped.push(name);
  const isOnlyKept = shape === ANY && !isNamed(plan, name);
  // Fossil's last value also counts for a name that the schema keeps without declaring it.
  const readAs = !shape || (isOnlyKept && takesLast) ? UNKNOWN_SHAPE : shape;
  const earlier = issues.length;
  const value = readMerged(sources, plan.coerced.get(name)?.names ?? [name], readAs, rules);
  if (issues.length === earlier) return value;

  // Only a declared name can fail a request. Any other that cannot be read, such as a tracker's, is left out.
  const isOther = !shape || (isOnlyKept && branches.some((branch) => branch.names[0]));
  const isKeptJson = shape && getOwn(sources.json, name) !== undefined;
  if (!isOther || isKeptJson) return value;
  issues.length = earlier;
  return undefined;
}

/** Converts what was sent under these names. `takesLast` is Fossil's rule for a repeated name. */
function readNames(
  sources: MergedSources,
  sent: string[],
  plan: SchemaPlan,
  takesLast = false,
  isCautious = false,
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
  const { issues, untyped, choices } = reading;
  const rules = rulesFor(reading);
  const branches = branchesFor(
    plan.objects,
    (name) => sentText(sources, name) ?? scalarText(getOwn(sources.json, name)),
  );

  const input: Record<string, unknown> = {};
  for (const name of new Set(sent.map((alias) => plan.coerced.get(alias)?.name ?? alias))) {
    if (name === '__proto__') {
      issues.push({ path: [name], ...FORBIDDEN_KEY });
      continue;
    }
    const value = readName(name, branches, rules, reading);
    if (value !== undefined) input[name] = value;
  }
  const addedNames = sent.filter(
    (name) => isUnwantedAddition(name, sources.query, plan) && !isInBody(sources, name),
  );
  const readCautiously = reading.hasRisk ? () => readNames(sources, sent, plan, takesLast, true) : undefined;
  return { input, issues, untyped, choices, addedNames, readCautiously };
}

function isInBody({ form, json }: Body, name: string): boolean {
  return form?.has(name) ?? getOwn(json, name) !== undefined;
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

export function jsonInput({ json, hasExactIntegers, hasLostDigits }: Body, plan: SchemaPlan): SchemaInput {
  const issues: FieldIssue[] = [];
  if (hasLostDigits) rejectLostDigits(json, plan.shape, [], issues);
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
