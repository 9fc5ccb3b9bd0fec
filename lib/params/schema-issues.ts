import type { StandardSchemaV1 } from '@standard-schema/spec';
import { VALIDATOR_NAMES, type FieldIssue } from '../errors/issues';
import { own, peek } from '../support/values';
import { libraryRule, type RawIssue } from './schema-rules';

/** Where Valibot, Zod 3 and ArkType 2 start to quote the value, which may be a password. */
const QUOTED_VALUE = /(?: but received |: Received |, received '| \(was ).*$/s;

function pathOf({ path = [] }: StandardSchemaV1.Issue): FieldIssue['path'] {
  return Array.from(path, (segment) => {
    const key = typeof segment === 'object' ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}

function ruleOf(issue: RawIssue, value: unknown): string {
  const chosen = peek(issue.params, 'rule') ?? VALIDATOR_NAMES.find((name) => name === issue.message);
  if (typeof chosen === 'string') return chosen;
  if (value === undefined || value === null) return 'required';
  const rule = libraryRule(issue);
  const minimum = issue.minimum ?? issue.requirement ?? issue.rule ?? 1;
  return rule === 'too_short' && value === '' && minimum === 1 ? 'required' : rule;
}

/** A Standard Schema's issue as field issues: one, or one for each unknown key that it lists. */
export function fieldIssues(issue: StandardSchemaV1.Issue, input: unknown): FieldIssue[] {
  const raw = issue as unknown as RawIssue;
  const path = pathOf(issue);
  const value = path.reduce<unknown>(own, input);
  if (raw.code === 'unrecognized_keys' && Array.isArray(raw.keys)) {
    return raw.keys.map((key) => ({
      path: [...path, String(key)],
      rule: 'invalid',
      message: 'is not allowed',
    }));
  }
  // Valibot words both a missing key and an unknown one this way.
  if (issue.message.startsWith('Invalid key: Expected')) {
    const missing = value === undefined;
    return [
      { path, rule: missing ? 'required' : 'invalid', message: missing ? 'is required' : 'is not allowed' },
    ];
  }
  return [{ path, rule: ruleOf(raw, value), message: issue.message.replace(QUOTED_VALUE, ''), value }];
}
