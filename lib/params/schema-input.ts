import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldIssue } from '../errors/issues';
import { FIELD_NAMES } from '../request/envelope-of';
import { isRecord } from '../support/values';
import { fromJson, fromText, type Conversion } from './convert';
import { schemaTypes, type Accepted, type SchemaTypes } from './schema-types';
import { findParam, type Sent, type Sources } from './sources';
import { compileSpec, paramChecks, type ParamSpec } from './spec';

/** How to read a request for one schema: its types, and the other names that a parameter has. */
export interface Reading extends SchemaTypes {
  readonly aliases: ReadonlyMap<string, readonly string[]>;
}

export interface SchemaInput {
  readonly input: unknown;
  /** What could not be converted. The schema still runs, so that all failures are reported at once. */
  readonly issues: FieldIssue[];
}

function fromQuery(text: string, { types, words }: Accepted, isFlag: boolean): Conversion {
  if (isFlag && types.includes('bool')) return { value: true };
  if (words.includes(text)) return { value: text };
  let refusal: Conversion | undefined;
  for (const type of types) {
    const conversion = fromText(text, type, true);
    if (!conversion.refusal && !conversion.doubt) return conversion;
    refusal ??= conversion.refusal ? conversion : conversion.doubt && { refusal: conversion.doubt };
  }
  // Where there are words, the schema's own message lists them.
  return words.length === 0 && refusal ? refusal : { value: text };
}

function convert(sent: Sent, accepted: Accepted, isFlag: boolean): Conversion {
  if (sent.from === 'unreadable') return sent;
  if (sent.from === 'text') return fromQuery(sent.value, accepted, isFlag);
  return typeof sent.value === 'number' ? fromJson(sent.value, 'number') : sent;
}

function sentNames({ route, query, payload }: Sources, { named }: Reading): string[] {
  // The envelope's own fields would trip a schema that refuses unknown keys.
  const isParameter = (name: string): boolean => named.has(name) || !FIELD_NAMES.includes(name);
  const inPayload = Object.keys(payload ?? {}).filter((name) => name !== 'debugFossilG' || named.has(name));
  return [...inPayload, ...[...query.keys()].filter(isParameter), ...Object.keys(route)];
}

/** The merged parameters, with texts converted strictly to what the schema accepts. */
export function schemaInput(sources: Sources, reading: Reading): SchemaInput {
  const { payload } = sources;
  if (payload !== undefined && payload !== null && !isRecord(payload)) return { input: payload, issues: [] };

  const names = new Set(sentNames(sources, reading));
  for (const [name, aliases] of reading.aliases) {
    for (const alias of aliases) if (names.delete(alias)) names.add(name);
  }

  const input: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  if (names.delete('__proto__'))
    issues.push({ path: ['__proto__'], rule: 'invalid', message: 'is not allowed' });
  for (const name of names) {
    const accepted = reading.named.get(name) ?? reading.others;
    const allNames = [name, ...(reading.aliases.get(name) ?? [])];
    const isFlag = allNames.some((used) => sources.flags?.has(used));
    const { types } = accepted;
    const sent = findParam(sources, allNames, isFlag && types.includes('bool') ? 'bool' : types[0]);
    if (!sent) continue;
    const conversion = convert(sent, accepted, isFlag);
    if (conversion.refusal) issues.push({ path: [name], ...conversion.refusal, value: sent.value });
    input[name] = conversion.refusal ? sent.value : conversion.value;
  }
  return { input, issues };
}

export function readingOf(schema: StandardSchemaV1, coerce: ParamSpec = {}): Reading {
  const { named, others } = schemaTypes(schema);
  const declared = compileSpec('validateParams', coerce, true, {
    type: paramChecks.type,
    alias: paramChecks.alias,
  });
  const filledIn = declared
    .filter(({ name }) => !named.get(name)?.types.length)
    .map(({ name, type }) => [name, { types: [type], words: [] }] as const);
  return {
    named: new Map([...named, ...filledIn]),
    others,
    aliases: new Map(declared.map(({ name, names }) => [name, names.slice(1)])),
  };
}
