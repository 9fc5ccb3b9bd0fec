import { FIELD_NAMES } from '../../request/envelope-of';
import { isForm } from '../../request/media-type';
import type { FieldIssue } from '../../schemas/field-issue';
import { ANY, branchesFor, keepsOthers, memberShape, UNLEARNT } from '../../schemas/shape';
import { isRest, queryHasFields, type State } from '../../state/state';
import { isRecord, own, scalarText, type Path } from '../../support/values';
import { isNamed, shapeFor, type SchemaPlan } from '../1-declare/plan';
import { FORBIDDEN_KEY, type Fields } from '../2-gather/fields';
import type { Merged } from '../2-gather/merged';
import { NO_FIELDS, type Body } from '../2-gather/sources';
import { convertJson } from './json';
import { readMerged } from './precedence';
import { convertStrictly } from './scalar';
import { textOf, type TextRules } from './text';

interface Choice {
  readonly path: Path;
  readonly others: unknown[];
}

/** What a schema is to run on. */
export interface SchemaInput {
  readonly input: unknown;
  /** What could not be converted. The schema still runs, so that all failures are reported at once. */
  readonly issues: readonly FieldIssue[];
  /** The names whose texts the schema gets unconverted, because their types could not be learnt. */
  readonly unlearnt?: readonly string[];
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

function readNames(
  sources: Merged,
  sentNames: readonly string[],
  plan: SchemaPlan,
  takesLast: boolean,
): SchemaInput {
  const input: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  const unlearnt: string[] = [];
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
  const rules = { query: takesLast ? { ...body, takesLast } : body, body };
  const sentText = (name: string): string | undefined =>
    textOf(sources.path.get(name) ?? sources.query.get(name) ?? sources.form?.get(name));
  const branches = branchesFor(plan.objects, (name) => sentText(name) ?? scalarText(own(sources.json, name)));

  const { coerced } = plan;
  for (const name of coerced.size
    ? new Set(sentNames.map((sent) => coerced.get(sent)?.name ?? sent))
    : sentNames) {
    if (name === '__proto__') {
      issues.push({ path: [name], ...FORBIDDEN_KEY });
      continue;
    }
    const shape = shapeFor(plan, branches, name);
    if (shape?.open === 'unlearnt' && sentText(name) !== undefined) unlearnt.push(name);
    // Fossil's last value also counts for a name that the schema keeps without declaring it.
    const isUndeclared = !shape || (shape === ANY && takesLast && !isNamed(plan, name));
    const earlier = issues.length;
    const value = readMerged(
      sources,
      coerced.get(name)?.names ?? [name],
      isUndeclared ? UNLEARNT : shape,
      rules,
    );
    // Only a declared name can fail a request. Any other that cannot be read, such as a tracker's, is left out.
    const isOther =
      !shape || (shape === ANY && !isNamed(plan, name) && branches.some(({ names }) => names[0]));
    const isKeptJson = shape && own(sources.json, name) !== undefined;
    if (isOther && !isKeptJson && issues.length > earlier) issues.length = earlier;
    else if (value !== undefined) input[name] = value;
  }
  return { input, issues, unlearnt, choices };
}

/** The path, the query and the payload as one object. A payload that is no object goes to the schema alone. */
export function mergedInput(sources: Merged, plan: SchemaPlan, state: State): SchemaInput {
  const { path, query, form, json } = sources;
  if (json !== undefined && json !== null && !isRecord(json)) return jsonInput(sources, plan);
  // Bytes that `express.raw` has read are a payload too, for a schema that may take them.
  const body: unknown = state.res.req.body;
  if (sources.unread && Buffer.isBuffer(body) && plan.shape.open && !isForm(sources.unread))
    return jsonInput({ json: body }, plan);
  const inBody = [...(form?.keys() ?? Object.keys(json ?? {}))].filter(
    (name) => name !== 'debugFossilG' || isRest(state) || isNamed(plan, name),
  );
  return readNames(
    sources,
    [...new Set([...inBody, ...queryNames(query, plan, state), ...path.keys()])],
    plan,
    !isRest(state),
  );
}

/** One source of texts by itself. */
export function fieldsInput(
  fields: Fields,
  plan: SchemaPlan,
  names: readonly string[] = [...fields.keys()],
): SchemaInput {
  return readNames({ path: NO_FIELDS, query: fields }, names, plan, false);
}

export function jsonInput({ json, hasExactIntegers }: Body, plan: SchemaPlan): SchemaInput {
  const issues: FieldIssue[] = [];
  let input = convertJson(json, plan.shape, [], issues, hasExactIntegers);
  // A date that only `coerce` declares is a date in JSON too.
  for (const [name, { shape }] of plan.coerced) {
    if (own(input, name) !== undefined && memberShape(plan.objects, name)?.open) {
      input = {
        ...(input as object),
        [name]: convertJson(own(json, name), shape, [name], issues, hasExactIntegers),
      };
    }
  }
  return { input, issues };
}
