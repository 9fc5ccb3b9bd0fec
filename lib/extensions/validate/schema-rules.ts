// How the fields of a request are converted for a schema.

import type { FieldIssue } from '../../core/errors/issues';
import type { LargeNumbers } from '../../core/json/large-numbers';
import type { Conversion } from '../../core/params/conversion';
import { lastString, type Fields } from '../../core/params/fields';
import type { FieldRules } from '../../core/params/read-field';
import type { MergedRules } from '../../core/params/read-merged';
import { branchesFor, propertyShape, type ObjectShape, type Shape } from '../../core/params/shape';
import type { MergedSources } from '../../core/params/sources';
import type { Path } from '../../core/support/values';
import { convertStrictly } from './convert-strictly';
import { rejectLostDigits } from './lost-digits';
import type { SchemaPlan } from './plan';
import type { Choice } from './schema-input';
import { convertSentJson } from './sent-json';

/** One reading of a request: its settings, and what it has noted so far. */
export interface Reading {
  readonly sources: MergedSources;
  readonly plan: SchemaPlan;
  /** Whether the last value counts if a name is repeated in the query, which is Fossil's rule. */
  readonly takesLast: boolean;
  /** Whether it avoids values that the app's code in the schema may not expect. */
  readonly isCautious: boolean;
  readonly issues: FieldIssue[];
  readonly choices: Choice[];
  /** The names whose types could not be learnt from the schema. */
  readonly untyped: string[];
  /** Whether it has met a value that a cautious reading avoids. */
  hasRisk: boolean;
}

/** Notes a value that the app's code in the schema may not expect, and says whether to pass it on all the same. */
function takeRisk(reading: Reading): boolean {
  reading.hasRisk = true;
  return !reading.isCautious;
}

function convertString(
  string: string,
  shape: Shape,
  path: Path,
  { choices }: Reading,
): Conversion | undefined {
  const conversion = convertStrictly(string, shape);
  if (!conversion || conversion.rejection) return conversion;
  const { alternatives } = conversion;
  if (alternatives?.length) choices.push({ path, alternatives });
  return conversion;
}

function readJson(
  value: unknown,
  shape: Shape,
  path: Path,
  largeNumbers: LargeNumbers | undefined,
  { sources, issues }: Reading,
): unknown {
  if (sources.hasLostDigits) rejectLostDigits(value, shape, path, issues);
  return convertSentJson(value, largeNumbers, shape, path, issues);
}

/** An instance in `req.query`, such as an `ObjectId`, counts as its string, unless the schema takes only the instance. */
function keepsInstance(instance: object, shape: Shape, path: Path, reading: Reading): boolean {
  if (!shape.open) return shape.wantsInstance === true;
  // Only running an open schema shows whether it takes the string.
  const triesString = takeRisk(reading);
  if (triesString) reading.choices.push({ path, alternatives: [instance] });
  return !triesString;
}

/** Looks up properties in those of a union's objects that agree with what was sent. */
function propertyShapes(objects: readonly ObjectShape[], sent: Fields): (name: string) => Shape | undefined {
  const branches = branchesFor(objects, (name) => lastString(sent.get(name)));
  return (name) => propertyShape(branches, name);
}

export function rulesFor(reading: Reading): MergedRules {
  const body: FieldRules = {
    issues: reading.issues,
    takesLast: false,
    propertyShapes,
    convert: (string, shape, path) => convertString(string, shape, path, reading),
    readJson: (value, shape, path, largeNumbers) => readJson(value, shape, path, largeNumbers, reading),
    mayRisk: () => takeRisk(reading),
    keepsInstance: (instance, shape, path) => keepsInstance(instance, shape, path, reading),
  };
  return { query: { ...body, takesLast: reading.takesLast }, body };
}
