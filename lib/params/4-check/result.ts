import { errors } from '../../errors/catalogue';
import type { Schema } from '../../schemas/adapter';
import { adapterOf, runSchema, shapeOf } from '../../schemas/adapters';
import type { FieldIssue } from '../../schemas/field-issue';
import type { Shape } from '../../schemas/shape';
import { andThen, dottedPath } from '../../support/values';
import { convertJson } from '../3-convert/json';
import { dropUnnamed } from './unnamed';

function misfit(issues: readonly FieldIssue[]): Error {
  const places = issues
    .slice(0, 10)
    .map(({ path, rule }) => `${dottedPath(path) || 'the whole result'} (${rule})`);
  return errors.Unknown({
    cause: new Error(`respond: the result does not fit the returns schema at ${places.join(', ')}`),
  });
}

/** The value as a client would get it, with its dates restored where the schema wants them. */
function asJson(value: unknown, returns: Schema): unknown {
  try {
    return convertJson(JSON.parse(JSON.stringify(value)), shapeOf(returns), [], []);
  } catch {
    return undefined;
  }
}

/**
 * Gives a function for the output of the `returns` schema. A mismatch throws, naming the paths and no value.
 * `onUnnamed` hears of each member that is sent although the schema does not name it.
 */
export function resultChecker(
  returns: Schema,
): (result: unknown, onUnnamed: (advice: string) => void) => unknown {
  const adapter = adapterOf(returns);
  const { howToDrop } = adapter;
  let shape: Shape | undefined;

  return function checkResult(result, onUnnamed) {
    function trimmed(value: unknown): unknown {
      if (!howToDrop) return value;
      return dropUnnamed(value, (shape ??= adapter.shapeOf(returns, 'output')), (path) => {
        onUnnamed(
          `sends ${dottedPath(path)}, which its returns schema does not name; name it there, or ${howToDrop}`,
        );
      });
    }
    // A Date, an id or a model may fit only as its JSON.
    function tryJson(fault: unknown): unknown {
      const json = typeof result === 'object' ? asJson(result, returns) : undefined;
      if (json === undefined) throw fault;
      return andThen(runSchema(returns, json), ({ value, issues }) => {
        if (issues) throw misfit(issues);
        return trimmed(value);
      });
    }
    return andThen(runSchema(returns, result), ({ value, issues }) => {
      try {
        if (issues) throw misfit(issues);
        return trimmed(value);
      } catch (fault) {
        // A model's `toJSON` may also fail on what the schema has left of it.
        return tryJson(fault);
      }
    });
  };
}
