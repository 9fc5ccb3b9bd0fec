import { isDeepStrictEqual } from 'node:util';
import type { Shape } from '../../schemas/shape';
import { isRecord, own, scalarText } from '../../support/values';
import type { Names } from '../1-declare/spec';
import type { Fields } from '../2-gather/fields';
import type { Merged } from '../2-gather/merged';
import { readSent, type TextRules } from './text';

/** The rules for the path and the query, and those for the body. */
export interface MergedRules {
  readonly query: TextRules;
  readonly body: TextRules;
}

function readFirst(fields: Fields, names: Names, shape: Shape, rules: TextRules): unknown {
  if (fields.size === 0) return undefined;
  for (const name of names) {
    const sent = fields.get(name);
    const value = sent && readSent(sent, shape, [names[0]], rules);
    if (value !== undefined) return value;
  }
  return undefined;
}

function readFromBody({ form, json }: Merged, names: Names, shape: Shape, rules: TextRules): unknown {
  if (form) return readFirst(form, names, shape, rules);
  for (const name of isRecord(json) ? names : []) {
    const sent = own(json, name);
    const value = sent === undefined ? sent : rules.readJson(sent, shape, [names[0]]);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Scalars are compared as text, since one side may be a text that the schema has yet to convert. */
function isSameValue(one: unknown, other: unknown): boolean {
  return (
    (scalarText(one) !== undefined && scalarText(one) === scalarText(other)) || isDeepStrictEqual(one, other)
  );
}

/** The first value under one of a parameter's names: in the path, then the query, then the body. */
export function readMerged(sources: Merged, names: Names, shape: Shape, rules: MergedRules): unknown {
  const inPath = readFirst(sources.path, names, shape, rules.query);
  if (inPath !== undefined) return inPath;
  const inQuery = readFirst(sources.query, names, shape, rules.query);
  if (inQuery !== undefined && !sources.refusesConflicts) return inQuery;
  const inBody = readFromBody(sources, names, shape, rules.body);
  if (inQuery !== undefined && inBody !== undefined && !isSameValue(inQuery, inBody)) {
    rules.query.issues.push({
      path: [names[0]],
      rule: 'invalid',
      message: 'has one value in the query and another in the body',
    });
  }
  return inQuery ?? inBody;
}
