// Finds one parameter in the path, the query or the body.

import { isDeepStrictEqual } from 'node:util';
import { largeNumbersAt } from '../json/large-numbers';
import { getOwn, isRecord, scalarString } from '../support/values';
import { invalid } from './conversion';
import type { Fields } from './fields';
import { readField, type FieldRules } from './read-field';
import type { Shape } from './shape';
import type { MergedSources } from './sources';
import type { Names } from './spec';

export const CONFLICT = invalid('has one value in the query and another in the body');

export interface MergedRules {
  /** For the path and the query. */
  readonly query: FieldRules;
  readonly body: FieldRules;
}

function readFromFields(fields: Fields, names: Names, shape: Shape, rules: FieldRules): unknown {
  for (const name of names) {
    const field = fields.get(name);
    if (!field) continue;
    const value = readField(field, shape, [names[0]], rules);
    if (value !== undefined) return value;
  }
  return undefined;
}

function readFromBody(sources: MergedSources, names: Names, shape: Shape, rules: FieldRules): unknown {
  const { form, json, largeNumbers } = sources;
  if (form) return readFromFields(form, names, shape, rules);
  if (!isRecord(json)) return undefined;
  for (const name of names) {
    const sent = getOwn(json, name);
    if (sent === undefined) continue;
    const value = rules.readJson(sent, shape, [names[0]], largeNumbersAt(largeNumbers, name));
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Scalars are compared as strings, since the query's may be a string that the schema has yet to convert. */
function isSameValue(inQuery: unknown, inBody: unknown): boolean {
  const string = scalarString(inQuery);
  if (string !== undefined && string === scalarString(inBody)) return true;
  return isDeepStrictEqual(inQuery, inBody);
}

/** The first value under one of a parameter's names: in the path, then the query, then the body. */
export function readMerged(sources: MergedSources, names: Names, shape: Shape, rules: MergedRules): unknown {
  const inPath = readFromFields(sources.path, names, shape, rules.query);
  if (inPath !== undefined) return inPath;
  const inQuery = readFromFields(sources.query, names, shape, rules.query);
  if (inQuery !== undefined && !sources.rejectsConflicts) return inQuery;

  const inBody = readFromBody(sources, names, shape, rules.body);
  const isInBoth = inQuery !== undefined && inBody !== undefined;
  if (isInBoth && !isSameValue(inQuery, inBody)) rules.query.issues.push({ path: [names[0]], ...CONFLICT });
  return inQuery ?? inBody;
}
