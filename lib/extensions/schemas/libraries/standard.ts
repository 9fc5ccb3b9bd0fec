import { looksSecret } from '../../../core/errors/issues';
import { safeGet, scalarText } from '../../../core/support/values';
import type { Adapter, IssueReader, Schema } from '../adapter';
import { jsonSchemaShape } from '../json-schema';
import { fieldIssue, pathOf, valueAt } from '../read-issue';

/** Nothing is known of this library's wording, so whatever looks like the rejected value is taken out of it. */
function withoutValue(message: string, value: unknown): string {
  if (typeof value === 'object' && value !== null) return message.replace(/[[{].*/s, '…');
  const text = scalarText(value);
  if (!text) return message;
  const unquoted = message.replaceAll(JSON.stringify(text), '…').replaceAll(`'${text}'`, '…');
  // A shorter one would be found inside every other word.
  return text.length > 3 ? unquoted.replaceAll(text, '…') : unquoted;
}

/** Any other Standard Schema. Nothing is assumed of it but what that standard says. */
export const standardIssues: IssueReader = {
  ownsIssue: () => true,
  readIssue(issue, { input }) {
    const [path, whole] = [pathOf(issue), String(issue.message)];
    const cut = withoutValue(whole, valueAt(input, path));
    const message = cut !== whole && looksSecret(path) ? 'is not valid' : cut;
    return [fieldIssue({ path, rule: 'invalid', message }, input)];
  },
};

export const standard: Adapter<Schema> = {
  name: 'standard',
  owns: (value) => typeof safeGet(safeGet(value, '~standard'), 'validate') === 'function',
  // These are the usual words for passing over what JSON Schema cannot say.
  shapeOf: (schema, side) => jsonSchemaShape(schema, side, { unrepresentable: 'any', errorMode: 'ignore' }),
  issues: standardIssues,
  howToDrop: 'have the schema drop unknown members',
};
