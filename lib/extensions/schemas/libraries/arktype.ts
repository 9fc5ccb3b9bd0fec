import { threshold, type FieldIssue, type ValidatorName } from '../../../core/errors/issues';
import { safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type IssueReader, type LibraryObject, type Schema } from '../adapter';
import { readList, type IssueSource } from '../issue-budget';
import { jsonSchemaShape, NATIVE, OF_A_CLASS, UNDESCRIBED } from '../json-schema';
import { fieldIssue, nearestBranch, pathOf, rulesFrom, unionRule } from '../read-issue';

const byCode = rulesFrom({
  too_short: 'minLength',
  too_long: 'maxLength',
  length_invalid: 'exactLength',
  not_included: 'unit',
});

function ruleOf(issue: LibraryObject): ValidatorName {
  const { code } = issue;
  switch (code) {
    case 'min':
    case 'max':
    case 'after':
    case 'before':
      return threshold(code === 'min' || code === 'after', issue.exclusive === true);
    case 'divisor':
      return issue.rule === 1 ? 'not_an_integer' : 'multiple_of_invalid';
    case 'pattern':
      return safeGet(issue.meta, 'format') === 'email' ? 'not_an_email_address' : 'invalid_format';
    case 'union':
      return unionRule(issue.errors as LibraryObject[], ruleOf);
    case 'discriminant':
      return issue.discriminantKind === 'unit' && issue.expected !== 'boolean' ? 'not_included' : 'invalid';
    default:
      return byCode(code);
  }
}

function readIssue(issue: LibraryObject, source: IssueSource): FieldIssue[] {
  const { code, actual, data } = issue;
  const readAll = (inner: LibraryObject[]): FieldIssue[] =>
    readList(inner, source, (one) => readIssue(one, source));
  // ArkType joins the failures of one value, in a message that quotes the value.
  if (code === 'intersection') return readAll(issue.errors as LibraryObject[]);
  const whole = String(issue.message);
  // A stock message ends with the value, which may be a password. The app's own stay whole.
  const isStock = code === 'union' || whole.endsWith(` (was ${String(actual)})`);
  const message = isStock ? whole.replace(/ \(was .*$/s, '') : whole;
  const isMissing = code === 'required' || data === undefined || data === null;
  const [path, rule] = [pathOf(issue), ruleOf(issue)];
  const read = fieldIssue({ path, rule, message, isMissing, minimum: issue.rule }, source.input);
  if (code !== 'union') return [read];
  // Each branch stops at its first failure.
  return nearestBranch(
    read,
    (issue.errors as LibraryObject[]).map((failure) => readAll([failure])),
  );
}

/** Makes ArkType name the two types that JSON Schema lacks, and pass over what else it cannot say. */
function fallback({ base, code, domain }: LibraryObject): unknown {
  if (code === 'proto') return { ...(base as object), [OF_A_CLASS]: true };
  return code === 'date' || domain === 'bigint' ? { type: domain ?? code } : base;
}

export const arktypeIssues: IssueReader = {
  ownsIssue: (issue) => 'code' in issue && 'expected' in issue && 'actual' in issue,
  readIssue,
  issuesIn: ({ arkErrors }) => safeGet(arkErrors, 'issues'),
};

export const arktype: Adapter<Schema> = {
  name: 'arktype',
  owns: (value) => vendorOf(value) === 'arktype',
  shapeOf: (schema, side) => {
    // In the JSON Schema of its output, an object that deletes other members looks like one that rejects them.
    const deletes =
      side === 'output' && JSON.stringify(safeGet(schema, 'json') ?? '').includes('"undeclared":"delete"');
    // Otherwise the `undefined` of a result that may be absent would read as a branch that takes anything.
    const forOutput = (context: LibraryObject): unknown =>
      context.code === 'unit' ? { type: 'null' } : fallback(context);
    const options = { fallback: side === 'output' ? forOutput : fallback };
    return jsonSchemaShape(schema, side, options, deletes ? 'dropped' : undefined);
  },
  howToDrop: "add '+': 'delete' to the outermost object",
  issues: arktypeIssues,
  // All of ArkType's stock messages for a type have these words.
  isOwnMessage: (message) => !message.includes('must be '),
  jsonSchemaOptions: () => ({
    fallback({ code, domain, base, unit }: LibraryObject): unknown {
      const native = NATIVE[code === 'unit' && unit === undefined ? 'undefined' : String(domain ?? code)];
      // ArkType writes the app's metadata into the object that it gets, so it gets a copy.
      if (native) return { ...native };
      const isCheck = code === 'predicate' || code === 'patternIntersection';
      return isCheck ? base : { [UNDESCRIBED]: code };
    },
  }),
};
