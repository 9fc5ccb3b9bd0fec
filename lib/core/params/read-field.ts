// Converts what was sent under one name to the scalar, the list or the object that its shape accepts.
// A shape describes what a parameter accepts, whichever schema library declared it. An open shape takes anything.
// Every `read` function here returns undefined for a field that counts as absent.

import type { LargeNumbers } from '../json/large-numbers';
import type { Path } from '../support/values';
import { invalid, type Conversion, type Rejection } from './conversion';
import { hasBrackets, lastString, MAX_ITEMS, TOO_MANY, type Fields, type SentField } from './fields';
import { convertSwitch, takesBlank } from './scalar';
import { ANY, OPEN_OBJECTS, scalar, type InputIssue, type ObjectShape, type Shape } from './shape';

/** How the fields of one source are read. Only a schema needs the optional functions. */
export interface FieldRules {
  /** Collects the rejections. */
  readonly issues: InputIssue[];
  /** Whether the last value counts if a scalar is repeated, as in Fossil's query. Otherwise it is rejected. */
  readonly takesLast: boolean;
  /** Converts a string to a scalar. Undefined means that it counts as absent. */
  readonly convert: (string: string, shape: Shape, path: Path) => Conversion | undefined;
  /** Reads a value that is no string, because it came as JSON or an earlier middleware has converted it. */
  readonly readJson: (value: unknown, shape: Shape, path: Path, largeNumbers?: LargeNumbers) => unknown;
  /** Gives a lookup for the shapes of an object's properties. Without it they take anything. */
  readonly propertyShapes?: (
    objects: readonly ObjectShape[],
    sent: Fields,
  ) => (name: string) => Shape | undefined;
  /** Whether a converter in the schema, which may expect a single value, is to get a list or an object. */
  readonly mayRisk?: () => boolean;
  /** Whether an instance that the app has put in `req.query` stays as it is. Otherwise its string is read. */
  readonly keepsInstance?: (instance: object, shape: Shape, path: Path) => boolean;
}

const NO_BRACKETS = invalid('is a single value, and takes no brackets');
const REPEATED = invalid('is a single value, and was sent more than once');
const NOT_JSON = invalid('is a list, and is not read as JSON here; repeat the name for each item');
const MIXED_LIST = invalid('is a list; write name=1, name[]=1 or name[0]=1, and do not mix them');
const NOT_OBJECT = invalid('is an object; write name[key]=value');
const SPELLED_TWICE = invalid('was sent in two spellings, such as name and name[]; use one of them');
const BLANK_ITEM: Rejection = { rule: 'required', message: 'must not be blank' };
const NEEDS_VALUE: Rejection = { rule: 'required', message: 'needs a value' };

const INDEX = /^(?:0|[1-9]\d*)$/;
const FRACTION = /^-?\d+\.\d*[1-9]$/;
/**
 * A ticked checkbox after a hidden field of the same name, as in `agree=0&agree=1`, with the values joined by a
 * comma.
 */
const HIDDEN_FIELD_THEN_CHECKBOX = /^(?:|0|false|no|off),(?:1|true|yes|on)$/i;
const STRING_SHAPE = scalar('string');

/** Adds an issue. It returns what was sent as the value, so that the parameter is not also reported as missing. */
function reject({ values }: SentField, rejection: Rejection, path: Path, { issues }: FieldRules): unknown {
  const value = values.at(-1);
  issues.push({ path, ...rejection, value });
  return value ?? '';
}

/** Whether the last of several values stands for all: by Fossil's rule, or as a checkbox that follows its hidden field. */
function lastValueCounts({ values }: SentField, { types }: Shape, rules: FieldRules): boolean {
  if (rules.takesLast) return true;
  // `'own'` is a scalar that the schema converts for itself.
  const mayBeBoolean = types?.includes('bool') || types?.includes('own');
  return mayBeBoolean === true && HIDDEN_FIELD_THEN_CHECKBOX.test(values.join());
}

function isOnlyBoolean({ types, values }: Shape): boolean {
  return types?.length === 1 && types[0] === 'bool' && !values;
}

function readScalar(field: SentField, shape: Shape, path: Path, rules: FieldRules): unknown {
  if (hasBrackets(field)) return reject(field, NO_BRACKETS, path, rules);
  if (field.values.length > 1 && !lastValueCounts(field, shape, rules))
    return reject(field, REPEATED, path, rules);
  const value = field.values.at(-1);
  if (typeof value !== 'string') return rules.readJson(value, shape, path);

  const isCliSwitch = field.option && isOnlyBoolean(shape);
  const conversion = isCliSwitch ? convertSwitch(value) : rules.convert(value, shape, path);
  if (!conversion?.rejection) return conversion?.value;

  rules.issues.push({ path, ...conversion.rejection, value, shape });
  // `1.5` for an integer is passed on as a number, so that the schema gives the app's own message for a fraction.
  const showsOwnMessage = shape.hasMessage && !shape.hasFallback;
  return showsOwnMessage && FRACTION.test(value) ? Number(value) : value;
}

/** Whether a field has a key in brackets that is no index, as `name[key]` has. */
function hasNamedKeys({ children }: SentField): boolean {
  return children !== undefined && [...children.keys()].some((key) => !INDEX.test(key));
}

function splitValues(values: unknown[], separator: string | undefined): unknown[] {
  if (!separator) return values;
  return values.flatMap((value) =>
    typeof value === 'string' ? value.split(separator, MAX_ITEMS + 1) : value,
  );
}

/** The items of a list, in order. Undefined if there are too many. */
function itemsOf(
  { values, children, parts, instances }: SentField,
  { separator }: Shape,
): SentField[] | undefined {
  if (children) {
    const entries = [...children];
    if (entries.some(([index]) => Number(index) >= MAX_ITEMS)) return undefined;
    return entries.sort(([left], [right]) => Number(left) - Number(right)).map(([, item]) => item);
  }
  const items = parts ?? splitValues(values, separator);
  return items.length > MAX_ITEMS ? undefined : items.map((item) => ({ values: [item], instances }));
}

function isJsonArray(string: string): boolean {
  if (!/^\[.*\]$/s.test(string)) return false;
  try {
    return Array.isArray(JSON.parse(string));
  } catch {
    return false;
  }
}

/** Whether a name came once and without brackets. */
function isSingle(field: SentField): boolean {
  return field.values.length === 1 && !hasBrackets(field);
}

function readList(
  field: SentField,
  shape: Shape,
  itemShape: (index: number) => Shape,
  path: Path,
  rules: FieldRules,
): unknown {
  const onlyString = isSingle(field) ? lastString(field) : undefined;
  if (onlyString === '') return takesBlank(shape) ? '' : undefined;
  // Where the items may be anything, `tags=[1,2]` would silently become a list of the one string `'[1,2]'`.
  const hasUntypedItems = onlyString !== undefined && itemShape(0).open !== undefined;
  if (hasUntypedItems && isJsonArray(onlyString)) return reject(field, NOT_JSON, path, rules);
  const mixesSpellings = field.children !== undefined && field.values.length > 0;
  if (mixesSpellings || hasNamedKeys(field)) return reject(field, MIXED_LIST, path, rules);

  const items = itemsOf(field, shape);
  if (!items) return reject(field, TOO_MANY, path, rules);
  return items.map((item, index) => {
    const itemPath = [...path, index];
    // A blank item cannot count as absent, or the later ones would move up.
    return readField(item, itemShape(index), itemPath, rules) ?? reject(item, BLANK_ITEM, itemPath, rules);
  });
}

function readObject(
  field: SentField,
  objects: readonly ObjectShape[],
  path: Path,
  rules: FieldRules,
): unknown {
  const { children, values } = field;
  if (!children && values.every((value) => value === '')) return undefined;
  if (!children || values.length > 0) return reject(field, NOT_OBJECT, path, rules);

  const shapeOf = rules.propertyShapes?.(objects, children);
  const object: Record<string, unknown> = {};
  for (const [name, child] of children) {
    const value = readField(child, shapeOf?.(name) ?? ANY, [...path, name], rules);
    if (value !== undefined) object[name] = value;
  }
  return object;
}

/** Whether a shape takes the field as a scalar. Beside a list, a fixed value such as 'all' takes only itself. */
function takesScalar(field: SentField, { types, open, values }: Shape, takesList: boolean): boolean {
  if (types ?? open) return true;
  if (!values) return false;
  return !takesList || values.some((value) => String(value) === lastString(field));
}

/** Whether a field was sent as a list or an object: with brackets, or repeated where the last value cannot stand alone. */
function isListOrObject(field: SentField, shape: Shape, rules: FieldRules): boolean {
  if (hasBrackets(field)) return true;
  if (field.values.length <= 1) return false;
  const isOnlyConverter = shape.hasConverter && !shape.item && !shape.open;
  const mayWantScalar = shape.open === 'unknown' || isOnlyConverter;
  return !mayWantScalar || !lastValueCounts(field, shape, rules);
}

/** Reads a list, an object or a scalar, whichever suits both what was sent and the shape. */
function readByStructure(field: SentField, shape: Shape, path: Path, rules: FieldRules): unknown {
  const { types, open, hasConverter } = shape;
  const wasSentAsListOrObject = isListOrObject(field, shape, rules);
  // A converter that makes a list or an object is described as `open: 'any'`, so such a shape may hide one.
  const mayHaveConverter = hasConverter === true || open === 'any';
  if (wasSentAsListOrObject && mayHaveConverter) {
    const mayPassToConverter = rules.mayRisk?.() ?? true;
    if (!mayPassToConverter) return readScalar(field, shape, path, rules);
  }

  const takesAnyStructure = open !== undefined || hasConverter === true;
  const itemShape = shape.item ?? (takesAnyStructure ? () => shape : undefined);
  const objects = shape.objects ?? (takesAnyStructure ? OPEN_OBJECTS : undefined);
  if (objects && hasNamedKeys(field)) return readObject(field, objects, path, rules);

  const fitsScalar = takesScalar(field, shape, itemShape !== undefined);
  const needsList = wasSentAsListOrObject || !fitsScalar;
  if (itemShape && needsList) return readList(field, shape, itemShape, path, rules);
  const needsObject = field.children !== undefined || !fitsScalar;
  if (objects && needsObject) return readObject(field, objects, path, rules);
  return readScalar(field, open && !types ? STRING_SHAPE : shape, path, rules);
}

/** Whether a shape that is no boolean can still read a CLI option that has no value. */
function takesFlag({ types, values, open }: Shape): boolean {
  if (open) return true;
  return Boolean(types?.includes('own') || values?.includes(true));
}

/** Handles the fields that need no converting, and passes the others on. */
function readByShape(field: SentField, shape: Shape, path: Path, rules: FieldRules): unknown {
  if (field.rejection) return reject(field, field.rejection, path, rules);

  const isCliFlag = field.option === 'flag';
  if (isCliFlag && shape.types?.includes('bool')) return true;
  if (isCliFlag && !takesFlag(shape)) return reject(field, NEEDS_VALUE, path, rules);

  const instance = isSingle(field) ? field.instances?.get(field.values[0]) : undefined;
  const keepsInstance = instance && rules.keepsInstance?.(instance, shape, path);
  return keepsInstance ? instance : readByStructure(field, shape, path, rules);
}

/** Converts what was sent under one name, and adds an issue to `rules.issues` for whatever does not fit the shape. */
export function readField(field: SentField, shape: Shape, path: Path, rules: FieldRules): unknown {
  const issuesBefore = rules.issues.length;
  // A schema with a fallback decides for itself what to do with a bad value, so our issues are thrown away.
  const value = readByShape(field, shape, path, shape.hasFallback ? { ...rules, issues: [] } : rules);
  // `owner` beside `owner[]` is rejected even with a fallback. The app's own middleware may have checked only one
  // of them, and the schema could get the other.
  if (field.isSpelledTwice && rules.issues.length === issuesBefore) reject(field, SPELLED_TWICE, path, rules);
  return value;
}
