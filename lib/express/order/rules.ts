// Leans on Express running middleware in the order in which it was mounted, errors included.

import type { WriterSettings } from '../../state/settings';
import { HIDDEN } from '../mounted';
import { covers } from '../path-templates';
import { isBelow, isBeside, mayMeet, type Step } from './steps';

/** One of our parts, with the steps before and after it that could see the same request. */
interface Place {
  readonly part: Step;
  readonly before: readonly Step[];
  readonly after: readonly Step[];
  /** The steps that are known to answer or, where there is none, those that may. */
  readonly handlers: ReadonlySet<Step>;
}

/** Says what is wrong with a place and where the part belongs. Where the table leaves a doubt, it says nothing. */
type Rule = (place: Place) => string | undefined;

const writes = ({ says }: Step): boolean => says.writesErrors !== undefined;
const hides = ({ says }: Step): boolean => Boolean(says.paranoia);
const merges = ({ says }: Step): boolean => says.requestEnvelope !== undefined;
const parses = ({ role, says }: Step): boolean => role === 'parser' || says.parsesJson === true;

function nameOf({ says, method, path }: Step): string {
  return (
    says.name ?? (method ? `${method.toUpperCase()} ${path.replaceAll(HIDDEN, '/…') || '/'}` : 'a handler')
  );
}

/** The steps that an error of `source` may pass, as far as the first writer that is sure to take it. */
function errorPath(source: Step, { part, before, after }: Place): Step[] {
  const all = [...before, part, ...after];
  const path = all
    .slice(all.indexOf(source) + 1)
    .filter((step) => isBeside(step, source) && mayMeet(step, source));
  const end = path.findIndex(
    (step) => writes(step) && (isBelow(step, source) || covers(step.path, part.path)),
  );
  return end < 0 ? path : path.slice(0, end + 1);
}

const errorPartIsSkipped: Rule = (place) => {
  const { part, before, after, handlers } = place;
  if (!writes(part) && !hides(part)) return undefined;
  const doesItsJob = writes(part) ? (step: Step) => writes(step) || step.role === 'catcher' : hides;
  const isNeglected = (step: Step): boolean =>
    handlers.has(step) && covers(part.path, step.path) && !errorPath(step, place).some(doesItsJob);
  const isReached = before.some((step) => handlers.has(step) && errorPath(step, place).includes(part));

  // With a health check above it, it is reached, and still hides nothing of the routes between it and the writer.
  const end = after.findIndex((step) => isBeside(step, part) && (writes(step) || step.role === 'catcher'));
  const between = (writes(part) ? [] : after.slice(0, end < 0 ? undefined : end)).filter(
    (step) => step.role === 'handler' && isBeside(part, step) && isBelow(part, step),
  );
  const missed = (isReached ? between : [...after, ...before]).find(isNeglected);
  const rest = writes(part) ? 'last' : 'above writeErrors or your own error handler';
  return (
    missed &&
    `never sees the errors of ${nameOf(missed)}; mount it below the routes, in their router or one around it, and ${rest}`
  );
};

const requestPartIsLate: Rule = ({ part, before, after, handlers }) => {
  if (writes(part) || hides(part) || part.says.endsRouting !== undefined) return undefined;
  const mayAnswer = (step: Step): boolean =>
    step.role === 'handler' || (step.role === 'other' && (!part.method || isBeside(part, step)));
  if (after.some(mayAnswer)) return undefined;
  const missed = before.findLast((step) => handlers.has(step) && isBeside(part, step));
  return (
    missed &&
    `stands below ${nameOf(missed)}, where it has no effect; mount it above the handlers that it is for`
  );
};

const routingEndsEarly: Rule = ({ part, before, after, handlers }) => {
  if (!part.says.endsRouting) return undefined;
  const isFirst = !before.some((step) => handlers.has(step));
  const missed = after.find(
    (step) =>
      step.role === 'handler' &&
      step.method !== 'options' &&
      isBeside(part, step) &&
      (isBelow(part, step) || (isFirst && covers(part.path, step.path))),
  );
  return missed && `answers before ${nameOf(missed)} can; mount it below the routes`;
};

const readerIsEarly: Rule = ({ part: { says }, before, after }) => {
  const readsBody = Boolean(says.spec ?? says.schemas?.merged ?? says.schemas?.body ?? says.dispatches);
  const handlerAt = after.findIndex(({ role }) => role === 'handler');
  const ahead = after.slice(0, handlerAt < 0 ? undefined : handlerAt);
  const needs = says.dispatches ? [merges] : [merges, parses];
  const needed = needs.flatMap((does) => (readsBody && !before.some(does) ? ahead.filter(does) : []))[0];
  const name = needed?.says.name ?? 'express.json';
  return needed && `stands above ${name}, and so does not see what the body holds; mount it below ${name}`;
};

const RULES = [errorPartIsSkipped, requestPartIsLate, routingEndsEarly, readerIsEarly];

export function placeOf(part: Step, steps: readonly Step[]): Place {
  const near = steps.filter((step) => mayMeet(part, step));
  const known = near.filter(({ role }) => role === 'handler');
  return {
    part,
    before: near.slice(0, near.indexOf(part)),
    after: near.slice(near.indexOf(part) + 1),
    handlers: new Set(known.length > 0 ? known : near.filter(({ role }) => role === 'other')),
  };
}

export function misplacement(place: Place): string | undefined {
  return RULES.map((rule) => rule(place)).find(Boolean);
}

/** The settings of a `writeEnvelope` that stands above the part, and above every handler whose errors it gets. */
export function settingsAbove({ part, before }: Place): WriterSettings | undefined {
  const handlerAt = before.findIndex(({ role }) => role === 'handler');
  return before
    .slice(0, handlerAt < 0 ? undefined : handlerAt)
    .findLast((step) => step.says.settings && !step.says.opens && isBeside(step, part) && isBelow(step, part))
    ?.says.settings;
}
