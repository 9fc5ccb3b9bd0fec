import { peek } from '../../support/values';
import type { Adapter, Schema } from '../adapter';
import { looksSecret } from '../field-issue';
import { jsonSchemaShape } from '../json-schema-shape';
import { fieldIssue, pathOf, valueAt } from '../read-issue';

/** Any other Standard Schema. Nothing is assumed of it but what that standard says. */
export const standard: Adapter<Schema> = {
  name: 'standard',
  owns: (value) => typeof peek(peek(value, '~standard'), 'validate') === 'function',
  // These are the usual words for passing over what JSON Schema cannot say.
  shapeOf: (schema) => jsonSchemaShape(schema, { unrepresentable: 'any', errorMode: 'ignore' }),
  ownsIssue: () => true,
  readIssue(issue, input) {
    const [path, message] = [pathOf(issue), String(issue.message)];
    const value = valueAt(input, path);
    const isQuoted = typeof value === 'string' && value.length > 3 && message.includes(value);
    return [
      fieldIssue(
        { path, rule: 'invalid', message: isQuoted && looksSecret(path) ? 'is not valid' : message },
        input,
      ),
    ];
  },
};
