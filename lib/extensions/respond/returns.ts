import { errors } from '../../core/errors/catalogue';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { ReplacedPayload, throughJson, type Replacer } from '../../core/json/serialise';
import { convertJson } from '../../core/params/json';
import type { Shape } from '../../core/params/shape';
import { andThen, dottedPath, isThenable, memoize, valueAt, type Path } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf, runSchema, shapeOf, type Checked } from '../schemas/adapters';
import { ignoreFailuresInDropped } from './dropped';
import { findObject, namesIn } from './find-object';
import { findReadAsEmpty, findUnsendable, hasOpenPart, isLostIn, looksEmpty } from './lost-data';
import { hidesData, jsonOf, restoreProperty } from './result-values';
import { dropUnnamed, exposeOnlyJson } from './unnamed';

/** What the check needs to know of the route that it runs on. */
export interface ResultContext {
  /** The app's `json replacer`, which may know how to write a Map. `asJson` applies it before the schema runs. */
  readonly replacer: Replacer | undefined;
  /** Gives the body that would be sent for a payload, since the app's format may know how to write a Map too. */
  readonly bodyFor: (payload: unknown) => unknown;
  /** How the log's line for a value that does not fit begins. Default: it speaks of `respond` and `returns`. */
  readonly misfitMessage?: string;
  /** Hears of each property that is sent although the schema does not name it. */
  readonly onUnnamed: (advice: string) => void;
}

interface Issue {
  readonly path: Path;
  readonly rule: string;
}

const NO_JSON = 'it has no JSON; await it, or turn it into plain data';

const RESULT_MISFIT = 'respond: the result does not fit the returns schema';

function misfit(issues: readonly Issue[], { misfitMessage = RESULT_MISFIT }: ResultContext): Error {
  const places = issues
    .slice(0, 10)
    .map(({ path, rule }) => `${dottedPath(path) || 'the whole result'} (${rule})`);
  return errors.Unknown({
    cause: new Error(`${misfitMessage} at ${places.join(', ')}`),
  });
}

function rejectNoJsonAt(path: Path | undefined, context: ResultContext): void {
  if (path) throw misfit([{ path, rule: NO_JSON }], context);
}

/** The path of a promise or a Map that explains some issues better than the properties that it lacks do. */
function findCause(issues: readonly Issue[], input: unknown, root: Shape): Path | undefined {
  const hasIssueIn = (place: Path): boolean =>
    issues.slice(0, 10).some(({ path }) => place.every((key, depth) => key === path[depth]));
  return findObject(input, root, (value, shape, place) => looksEmpty(value, shape) && hasIssueIn(place));
}

const outputShapeOf = memoize((returns: Schema): Shape => {
  const adapter = adapterOf(returns);
  return adapter.howToDrop ? adapter.shapeOf(returns, 'output') : shapeOf(returns);
});

/** Turns the outcome of a run into the payload, or throws. */
function payloadOf(
  returns: Schema,
  input: unknown,
  { value, issues }: Checked,
  context: ResultContext,
): unknown {
  if (issues) {
    rejectNoJsonAt(findCause(issues, input, shapeOf(returns)), context);
    throw misfit(issues, context);
  }
  const { howToDrop } = adapterOf(returns);
  const { replacer, bodyFor, onUnnamed } = context;
  const shape = outputShapeOf(returns);
  const advise = (path: Path): void =>
    onUnnamed(
      `sends ${dottedPath(path)}, which its returns schema does not name; name it there, or ${howToDrop}`,
    );
  const payload = howToDrop ? dropUnnamed(input, value, shape, advise) : value;

  rejectNoJsonAt(findReadAsEmpty(input, payload, shapeOf(returns)), context);
  // A library that drops unnamed properties builds its output anew, so only an open part can hold a Map.
  const mayHoldMap = howToDrop !== undefined || hasOpenPart(shape);
  const unsendable = mayHoldMap && !replacer ? findUnsendable(payload, shape) : undefined;
  if (unsendable && isLostIn(bodyFor(payload), valueAt(payload, unsendable)))
    rejectNoJsonAt(unsendable, context);
  return payload;
}

/** Whether an object keeps a named property behind a getter, or may do so where the shape is not known. */
function hasGetter(value: object, shape: Shape): boolean {
  const isData = (name: string): boolean => 'value' in (Object.getOwnPropertyDescriptor(value, name) ?? {});
  return shape.open === 'unknown' || namesIn(shape).some((name) => name in value && !isData(name));
}

/** Whether a run might change the app's own object, by writing through its setters. */
function mayWriteTo(returns: Schema, value: unknown): boolean {
  if (!adapterOf(returns).writesToInput) return false;
  return findObject(value, outputShapeOf(returns), hasGetter) !== undefined;
}

/** Runs the schema on a value that may have models in it. */
function runOnModels(returns: Schema, value: unknown): Checked | PromiseLike<Checked> {
  const buildsOutputAnew = adapterOf(returns).howToDrop === undefined;
  return runSchema(returns, buildsOutputAnew ? exposeOnlyJson(value, shapeOf(returns)) : value);
}

/** The second try: each property as its JSON, unless only the property itself fits. */
function tryJson(returns: Schema, result: unknown, context: ResultContext, firstError?: unknown): unknown {
  const placed = new Set<unknown>();
  let copy: unknown;
  try {
    copy = convertJson(jsonOf(result), shapeOf(returns), [], []);
  } catch (error) {
    throw firstError ?? error;
  }

  function runOnCopy(): unknown {
    return andThen(runOnModels(returns, copy), (checked) => {
      let hasChanged = false;
      for (const { path } of checked.issues ?? []) {
        if (restoreProperty(copy, result, path, placed)) hasChanged = true;
      }
      const mayRunAgain = hasChanged && (placed.size === 0 || !mayWriteTo(returns, copy));
      return mayRunAgain ? runOnCopy() : payloadOf(returns, copy, checked, context);
    });
  }
  return runOnCopy();
}

function tryItselfThenJson(returns: Schema, result: unknown, context: ResultContext): unknown {
  if (mayWriteTo(returns, result)) return tryJson(returns, result, context);
  return andThen(runOnModels(returns, result), (checked) => {
    try {
      return payloadOf(returns, result, checked, context);
    } catch (error) {
      const mayHaveOtherJson = typeof result === 'object' || typeof result === 'bigint';
      if (!mayHaveOtherJson) throw error;
      // A model's `toJSON` may also fail on what the schema has left of it.
      return tryJson(returns, result, context, error);
    }
  });
}

function runOnceOnJson(returns: Schema, result: unknown, context: ResultContext): unknown {
  const { replacer } = context;
  const json = replacer ? throughJson(result, replacer) : jsonOf(result, hidesData);
  const input = convertJson(json, shapeOf(returns), [], []);
  return andThen(runSchema(returns, input), (checked) => {
    const payload = payloadOf(returns, input, checked, context);
    return replacer && payload !== undefined ? new ReplacedPayload(payload) : payload;
  });
}

/**
 * Gives a function for the output of the `returns` schema. The result is tried as it is, and then as its JSON. With
 * `asJson` the schema runs once, on what `res.json` would have sent. A mismatch throws, naming the paths and no value.
 */
export function resultChecker(
  returns: Schema,
  { asJson = false }: { readonly asJson?: boolean | undefined } = {},
): (result: unknown, context: ResultContext) => unknown {
  const check = asJson ? runOnceOnJson : tryItselfThenJson;
  return function checkResult(result, context) {
    let payload: unknown;
    try {
      payload = check(returns, result, context);
    } catch (error) {
      ignoreFailuresIn(result);
      throw error;
    }
    // A promise in the result may fail while an async schema runs, so that case cannot wait for the verdict.
    if (isThenable(payload)) ignoreFailuresIn(result);
    else ignoreFailuresInDropped(result, shapeOf(returns));
    return payload;
  };
}
