import { FIELD_NAMES } from '../../request/envelope-of';
import type { FieldIssue } from '../../schemas/field-issue';
import { ANY, branchesFor, memberShape, UNLEARNT } from '../../schemas/shape';
import { isRest, queryHasFields, type State } from '../../state/state';
import { isRecord, own, scalarText } from '../../support/values';
import { isNamed, shapeFor, type SchemaPlan } from '../1-declare/plan';
import { FORBIDDEN_KEY, type Fields } from '../2-gather/fields';
import type { Merged } from '../2-gather/merged';
import { NO_FIELDS } from '../2-gather/sources';
import { reviveDates } from './json';
import { readMerged } from './precedence';
import { convertStrictly, lostDigits } from './scalar';
import { textOf, type TextRules } from './text';

/** What a schema is to run on. */
export interface SchemaInput {
  readonly input: unknown;
  /** What could not be converted. The schema still runs, so that all failures are reported at once. */
  readonly issues: readonly FieldIssue[];
  /** The names whose texts the schema gets unconverted, because their types could not be learnt. */
  readonly unlearnt?: readonly string[];
}

function strictRules(issues: FieldIssue[], takesLast: boolean, state: State): TextRules {
  return {
    issues,
    takesLast,
    convert: convertStrictly,
    readJson(value, shape, path) {
      const refusal = lostDigits(value, state.input.body);
      if (refusal) issues.push({ path, ...refusal, value });
      return reviveDates(value, shape, path, issues);
    },
  };
}

/** The names in the query, without the envelope's own fields, which would trip a schema that refuses unknown keys. */
export function queryNames(query: Fields, plan: SchemaPlan, state: State): string[] {
  const names = [...query.keys()];
  return queryHasFields(state)
    ? names.filter((name) => !FIELD_NAMES.includes(name) || isNamed(plan, name))
    : names;
}

function readNames(
  sources: Merged,
  sentNames: readonly string[],
  plan: SchemaPlan,
  state: State,
  takesLast: boolean,
): SchemaInput {
  const input: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  const unlearnt: string[] = [];
  const body = strictRules(issues, false, state);
  const rules = { query: takesLast ? strictRules(issues, true, state) : body, body };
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
    if (isOther && issues.length > earlier) issues.length = earlier;
    else if (value !== undefined) input[name] = value;
  }
  return { input, issues, unlearnt };
}

/** The path, the query and the payload as one object. A payload that is no object goes to the schema alone. */
export function mergedInput(sources: Merged, plan: SchemaPlan, state: State): SchemaInput {
  const { path, query, form, json } = sources;
  if (json !== undefined && json !== null && !isRecord(json)) return jsonInput(json, plan, state);
  const inBody = [...(form?.keys() ?? Object.keys(json ?? {}))].filter(
    (name) => name !== 'debugFossilG' || isRest(state) || isNamed(plan, name),
  );
  return readNames(
    sources,
    [...new Set([...inBody, ...queryNames(query, plan, state), ...path.keys()])],
    plan,
    state,
    !isRest(state),
  );
}

/** One source of texts by itself. */
export function fieldsInput(
  fields: Fields,
  names: readonly string[],
  plan: SchemaPlan,
  state: State,
): SchemaInput {
  return readNames({ path: NO_FIELDS, query: fields }, names, plan, state, false);
}

export function jsonInput(json: unknown, plan: SchemaPlan, state: State): SchemaInput {
  const issues: FieldIssue[] = [];
  if (!isRecord(json)) return { input: reviveDates(json, plan.shape, [], issues), issues };
  for (const name of Object.keys(json)) {
    const refusal = lostDigits(json[name], state.input.body);
    if (refusal) issues.push({ path: [name], ...refusal, value: json[name] });
  }
  let input = reviveDates(json, plan.shape, [], issues) as Record<string, unknown>;
  // A date that only `coerce` declares is a date in JSON too.
  for (const [name, { shape }] of plan.coerced) {
    if (Object.hasOwn(input, name) && memberShape(plan.objects, name)?.open) {
      input = { ...input, [name]: reviveDates(input[name], shape, [name], issues) };
    }
  }
  return { input, issues };
}
