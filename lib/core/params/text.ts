import { isDeepStrictEqual } from 'node:util';
import { findJsonFault } from '../support/json-fault';
import { getOwn, isRecord, scalarText, type Path } from '../support/values';
import { MAX_ITEMS, TOO_MANY, type Fields, type SentField } from './fields';
import { convertSwitch, takesBlank, type Conversion, type Refusal } from './scalar';
import {
  ANY,
  branchesFor,
  memberShape,
  OPEN_OBJECTS,
  scalar,
  type InputIssue,
  type Members,
  type Shape,
} from './shape';
import type { MergedSources } from './sources';
import type { Names } from './spec';

/** How one source's texts are read, and where the refusals go. */
export interface TextRules {
  readonly issues: InputIssue[];
  /** Fossil's query: of a scalar that is repeated, the last counts. Elsewhere that is refused. */
  readonly takesLast: boolean;
  /** Converts the text of a scalar. Undefined means that it counts as absent. */
  readonly convert: (text: string, shape: Shape, path: Path) => Conversion | undefined;
  /** Takes a value that is no text, because an earlier middleware has converted it. */
  readonly readJson: (value: unknown, shape: Shape, path: Path) => unknown;
  /**
   * Is asked before the app's code in a schema gets what it may not expect: a list or an object for a converter, or the
   * string of a guard's instance. If it says no, the converter takes a single value, and the instance stays as it is.
   */
  readonly mayRisk?: () => boolean;
  /** Notes a second reading of a value, for when the schema rejects the first. */
  readonly offer?: (path: Path, other: unknown) => void;
}

const invalid = (message: string): Refusal => ({ rule: 'invalid', message });
const NOT_JSON = invalid('is a list, and is not read as JSON here; repeat the name for each item');
const SPELLED_TWICE = invalid('was sent in two spellings, such as name and name[]; use one of them');
const INDEX = /^(?:0|[1-9]\d*)$/;

const hasBrackets = ({ isList, members }: SentField): boolean => isList === true || members !== undefined;

/** Notes a refusal. What was sent takes the value's place, so that the parameter is not also called missing. */
function refuse({ values }: SentField, refusal: Refusal, path: Path, { issues }: TextRules): unknown {
  issues.push({ path, ...refusal, value: values.at(-1) });
  return values.at(-1) ?? '';
}

/** A form sends a ticked checkbox after the hidden field that stands for an unticked one. */
function isTickedBox({ values }: SentField, { types }: Shape): boolean {
  const isBoolean = types?.includes('bool') || types?.includes('own');
  return Boolean(isBoolean) && /^(?:|0|false|no|off),(?:1|true|yes|on)$/i.test(values.join());
}

function readScalar(sent: SentField, shape: Shape, path: Path, rules: TextRules): unknown {
  if (hasBrackets(sent))
    return refuse(sent, invalid('is a single value, and takes no brackets'), path, rules);
  if (sent.values.length > 1 && !rules.takesLast && !isTickedBox(sent, shape)) {
    return refuse(sent, invalid('is a single value, and was sent more than once'), path, rules);
  }
  const text = sent.values.at(-1);
  if (typeof text !== 'string') return rules.readJson(text, shape, path);
  const isSwitch = sent.option && shape.types?.length === 1 && shape.types[0] === 'bool' && !shape.values;
  const conversion = isSwitch ? convertSwitch(text) : rules.convert(text, shape, path);
  if (!conversion?.refusal) return conversion?.value;
  rules.issues.push({ path, ...conversion.refusal, value: text, shape });
  // A fraction goes on as a number, so that it meets the schema's own message for one.
  return shape.hasMessage && /^-?\d+\.\d*[1-9]$/.test(text) && !shape.hasFallback ? Number(text) : text;
}

function itemsOf(
  { values, members, parts, instances }: SentField,
  separator?: string,
): SentField[] | Refusal {
  if (members) {
    const keys = [...members.keys()];
    if (values.length > 0 || !keys.every((key) => INDEX.test(key)))
      return invalid('is a list; write name=1, name[]=1 or name[0]=1, and do not mix them');
    if (keys.some((key) => Number(key) >= MAX_ITEMS)) return TOO_MANY;
    return [...members].sort(([one], [other]) => Number(one) - Number(other)).map(([, item]) => item);
  }
  const texts =
    parts ??
    (separator
      ? values.flatMap((text) => (typeof text === 'string' ? text.split(separator, MAX_ITEMS + 1) : text))
      : values);
  return texts.length > MAX_ITEMS ? TOO_MANY : texts.map((text) => ({ values: [text], instances }));
}

type ListShape = Shape & { readonly item: (index: number) => Shape };

function readList(sent: SentField, shape: ListShape, path: Path, rules: TextRules): unknown {
  const { item } = shape;
  const bare = !hasBrackets(sent) && sent.values.length === 1 ? singleText(sent) : undefined;
  if (bare === '') return takesBlank(shape) ? '' : undefined;
  // With nothing known of the items, a JSON array would pass as a list of one string.
  if (bare && item(0).open && /^\[.*\]$/s.test(bare) && findJsonFault(bare) < 0)
    return refuse(sent, NOT_JSON, path, rules);
  const items = itemsOf(sent, shape.separator);
  if (!Array.isArray(items)) return refuse(sent, items, path, rules);
  // A blank item cannot count as absent, or the later ones would move up.
  return items.map(
    (one, at) =>
      readSent(one, item(at), [...path, at], rules) ??
      refuse(one, { rule: 'required', message: 'must not be blank' }, [...path, at], rules),
  );
}

/** The text of a member that was sent as one plain value, to pick a union's branch by. */
export function singleText(sent: SentField | undefined): string | undefined {
  const text = sent?.values.at(-1);
  return typeof text === 'string' ? text : undefined;
}

function readObject(sent: SentField, objects: readonly Members[], path: Path, rules: TextRules): unknown {
  const { members, values } = sent;
  if (!members && values.every((text) => text === '')) return undefined;
  if (!members || values.length > 0)
    return refuse(sent, invalid('is an object; write name[key]=value'), path, rules);
  const branches = branchesFor(objects, (name) => singleText(members.get(name)));
  const object: Record<string, unknown> = {};
  for (const [name, member] of members) {
    const value = readSent(member, memberShape(branches, name) ?? ANY, [...path, name], rules);
    if (value !== undefined) object[name] = value;
  }
  return object;
}

const TEXT = scalar('string');

/** Whether a shape takes the one text that was sent. Beside a list, a fixed value such as 'all' takes only itself. */
function takesScalar(sent: SentField, { types, open, values }: Shape, takesList: boolean): boolean {
  if (types ?? open) return true;
  if (!takesList) return values !== undefined;
  return values?.some((value) => String(value) === singleText(sent)) === true;
}

/** Whether several values make a list. Where the schema may want just one, Fossil's rule or a checkbox leaves the last. */
function isRepeated(sent: SentField, shape: Shape, rules: TextRules): boolean {
  if (sent.values.length <= 1) return false;
  const isOnlyConverter = shape.hasConverter && !shape.item && !shape.open;
  const mayBeSingle = shape.open === 'unknown' || isOnlyConverter;
  return !(mayBeSingle && (rules.takesLast || isTickedBox(sent, shape)));
}

/** Reads a list, an object or a scalar, whichever suits both what was sent and the shape. */
function readByForm(sent: SentField, shape: Shape, path: Path, rules: TextRules): unknown {
  const { types, open, hasConverter } = shape;
  const isPlural = hasBrackets(sent) || isRepeated(sent, shape, rules);
  // A converter that makes a list or an object has the shape that takes anything.
  const mayConvert = hasConverter === true || open === 'any';
  if (mayConvert && isPlural && rules.mayRisk?.() === false) return readScalar(sent, shape, path, rules);

  const takesAnyForm = open !== undefined || hasConverter === true;
  const item = shape.item ?? (takesAnyForm ? () => shape : undefined);
  const objects = shape.objects ?? (takesAnyForm ? OPEN_OBJECTS : undefined);
  const isScalar = takesScalar(sent, shape, item !== undefined);
  const hasKeys = sent.members && [...sent.members.keys()].some((key) => !INDEX.test(key));
  const isObject = hasKeys && objects;
  if (item && !isObject && (isPlural || !isScalar)) return readList(sent, { ...shape, item }, path, rules);
  if (objects && (!isScalar || sent.members)) return readObject(sent, objects, path, rules);
  return readScalar(sent, open && !types ? TEXT : shape, path, rules);
}

/** The one instance that a guard has set under a name, such as an `ObjectId`. */
function instanceIn(sent: SentField): object | undefined {
  return sent.values.length === 1 && !hasBrackets(sent) ? sent.instances?.get(sent.values[0]) : undefined;
}

/** A guard's instance counts as its string, unless the schema takes only the instance. */
function readInstance(
  instance: object,
  sent: SentField,
  shape: Shape,
  path: Path,
  rules: TextRules,
): unknown {
  const { open, wantsInstance, hasFallback } = shape;
  // Only running an open schema shows whether it takes the string, and a fallback would hide that it does not.
  if (wantsInstance && (!open || hasFallback)) return instance;
  if (open && rules.mayRisk?.() === false) return instance;
  if (open) rules.offer?.(path, instance);
  return readByForm(sent, shape, path, rules);
}

/** Whether a CLI option that was given without a value can be read for this shape. */
function takesFlag({ types, values, open }: Shape): boolean {
  return Boolean(open ?? (types?.includes('own') || values?.includes(true)));
}

function readByShape(sent: SentField, shape: Shape, path: Path, rules: TextRules): unknown {
  if (sent.refusal) return refuse(sent, sent.refusal, path, rules);
  if (sent.option === 'flag') {
    if (shape.types?.includes('bool')) return true;
    if (!takesFlag(shape)) return refuse(sent, { rule: 'required', message: 'needs a value' }, path, rules);
  }
  const instance = instanceIn(sent);
  return instance ? readInstance(instance, sent, shape, path, rules) : readByForm(sent, shape, path, rules);
}

/** Converts what was sent under one name to what its shape accepts. Undefined means that it counts as absent. */
function readSent(sent: SentField, shape: Shape, path: Path, rules: TextRules): unknown {
  const earlier = rules.issues.length;
  const value = readByShape(sent, shape, path, shape.hasFallback ? { ...rules, issues: [] } : rules);
  // No fallback applies to this, since the schema would take the spelling that a guard has not seen.
  if (sent.isSpelledTwice && rules.issues.length === earlier) refuse(sent, SPELLED_TWICE, path, rules);
  return value;
}

/** The rules for the path and the query, and those for the body. */
export interface MergedRules {
  readonly query: TextRules;
  readonly body: TextRules;
}

function readFirst(fields: Fields, names: Names, shape: Shape, rules: TextRules): unknown {
  for (const name of names) {
    const sent = fields.get(name);
    const value = sent && readSent(sent, shape, [names[0]], rules);
    if (value !== undefined) return value;
  }
  return undefined;
}

function readFromBody({ form, json }: MergedSources, names: Names, shape: Shape, rules: TextRules): unknown {
  if (form) return readFirst(form, names, shape, rules);
  for (const name of isRecord(json) ? names : []) {
    const sent = getOwn(json, name);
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
export function readMerged(sources: MergedSources, names: Names, shape: Shape, rules: MergedRules): unknown {
  const inPath = readFirst(sources.path, names, shape, rules.query);
  if (inPath !== undefined) return inPath;
  const inQuery = readFirst(sources.query, names, shape, rules.query);
  if (inQuery !== undefined && !sources.refusesConflicts) return inQuery;
  const inBody = readFromBody(sources, names, shape, rules.body);
  if (inQuery !== undefined && inBody !== undefined && !isSameValue(inQuery, inBody)) {
    const refusal = invalid('has one value in the query and another in the body');
    rules.query.issues.push({ path: [names[0]], ...refusal });
  }
  return inQuery ?? inBody;
}
