import { errors } from '../../core/errors/catalogue';
import { convertJson } from '../../core/params/json';
import { hasPart, type Shape } from '../../core/params/shape';
import { andThen, dottedPath, ignoreRejection, memoize, type Path } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf, runSchema, shapeOf, type Checked } from '../schemas/adapters';
import { valueAt } from '../schemas/read-issue';
import { dropUnnamed, findObject, hasNoJson, jsonOf, restoreMember } from './result-values';

const NO_JSON = 'it has no JSON; await it, or turn it into plain data';

function misfit(issues: readonly { readonly path: Path; readonly rule: string }[]): Error {
  const places = issues
    .slice(0, 10)
    .map(({ path, rule }) => `${dottedPath(path) || 'the whole result'} (${rule})`);
  return errors.Unknown({
    cause: new Error(`respond: the result does not fit the returns schema at ${places.join(', ')}`),
  });
}

const namesIn = ({ objects = [] }: Shape): string[] => objects.flatMap(({ names }) => names);

const hasOpenPart = memoize((shape: Shape): boolean => hasPart(shape, ({ open }) => open));

/** Most libraries take a promise or a Map for an object whose optional members are all absent. */
function passesForEmpty(value: object, shape: Shape): boolean {
  return (
    !shape.open &&
    shape.objects !== undefined &&
    hasNoJson(value) &&
    !namesIn(shape).some((name) => name in value)
  );
}

/** Whether an object keeps a named member behind a getter, or may do so where the shape is not known. */
function hasGetter(value: object, shape: Shape): boolean {
  const isData = (name: string): boolean => 'value' in (Object.getOwnPropertyDescriptor(value, name) ?? {});
  return shape.open === 'unknown' || namesIn(shape).some((name) => name in value && !isData(name));
}

function refuseNoJson(value: unknown, shape: Shape, test: (value: object, shape: Shape) => boolean): void {
  const path = findObject(value, shape, test);
  if (!path) return;
  ignoreRejection(valueAt(value, path));
  throw misfit([{ path, rule: NO_JSON }]);
}

/** What the check needs to know of the route that it runs on. */
interface ResultContext {
  /** Whether the app has a `json replacer`, which may know how to write a Map. */
  readonly hasReplacer: boolean;
  /** Whether the response is written by a format of the app's own, which may know that too. */
  readonly hasOwnFormat?: boolean;
  /** Hears of each member that is sent although the schema does not name it. */
  readonly onUnnamed: (advice: string) => void;
}

/**
 * Gives a function for the output of the `returns` schema. The result is tried as it is, and then with each member as
 * its JSON unless only the member itself fits. A mismatch throws, naming the paths and no value.
 */
export function resultChecker(
  returns: Schema,
  _options: { readonly asJson?: boolean | undefined } = {},
): (result: unknown, context: ResultContext) => unknown {
  const adapter = adapterOf(returns);
  const { howToDrop, writesToInput } = adapter;
  let outputShape: Shape | undefined;

  return function checkResult(result, { hasReplacer, onUnnamed }) {
    const shape = (outputShape ??= howToDrop ? adapter.shapeOf(returns, 'output') : shapeOf(returns));
    const isSafeToRun = (value: unknown): boolean => !writesToInput || !findObject(value, shape, hasGetter);

    function finish({ value, issues }: Checked): unknown {
      if (issues) throw misfit(issues);
      // A library that drops unnamed members builds its output anew, so only an open part can hold a Map.
      if (!hasReplacer && (howToDrop || hasOpenPart(shape))) refuseNoJson(value, shape, hasNoJson);
      if (!howToDrop) return value;
      return dropUnnamed(value, shape, (path) => {
        const fix = `name it there, or ${howToDrop}`;
        onUnnamed(`sends ${dottedPath(path)}, which its returns schema does not name; ${fix}`);
      });
    }

    function checkCopy(copy: unknown, placed: Set<unknown>): unknown {
      return andThen(runSchema(returns, copy), (checked) => {
        const restored = checked.issues?.filter(({ path }) => restoreMember(copy, result, path, placed));
        const mayRunAgain = restored?.length && (placed.size === 0 || isSafeToRun(copy));
        return mayRunAgain ? checkCopy(copy, placed) : finish(checked);
      });
    }

    function checkJson(fault: unknown): unknown {
      let copy: unknown;
      try {
        copy = convertJson(jsonOf(result), shapeOf(returns), [], []);
      } catch (error) {
        throw fault ?? error;
      }
      return checkCopy(copy, new Set());
    }

    refuseNoJson(result, shapeOf(returns), passesForEmpty);
    if (!isSafeToRun(result)) return checkJson(undefined);
    return andThen(runSchema(returns, result), (checked) => {
      try {
        return finish(checked);
      } catch (fault) {
        if (typeof result !== 'object') throw fault;
        // A model's `toJSON` may also fail on what the schema has left of it.
        return checkJson(fault);
      }
    });
  };
}
