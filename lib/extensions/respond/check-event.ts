// Turns what a generator has yielded into an event that is safe to write.

import { prepareData, serialise } from '../../core/json/serialise';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { andThen, isRecord, shorten } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import type { WireEvent } from '../streams/event-stream';
import { resultChecker, type ResultContext } from './returns';

type CheckData = (data: unknown, context: ResultContext) => unknown;

/** The library sends these two itself, as the last event of a stream. */
const RESERVED_NAMES = ['error', 'end'];

/** A line break would end the field and let the rest forge another. A browser drops an id that has a NUL. */
const BREAKS_FIELD = /[\r\n\0]/;

/** Says what is wrong with the name of an event, if anything is. */
export function problemWithName(name: unknown): string | undefined {
  if (typeof name !== 'string' || name === '') return 'an event needs a name, as in { event, data }';
  if (RESERVED_NAMES.includes(name))
    return `the name ${name} is reserved for the last event; pick another, or throw`;
  return BREAKS_FIELD.test(name) ? "an event's name has a line break" : undefined;
}

function reject(problem: string): never {
  throw new TypeError(`respondWithEvents: ${problem}`);
}

function checkedId(id: unknown): string | undefined {
  if (id === undefined) return undefined;
  if (typeof id === 'number') return String(id);
  if (typeof id !== 'string') reject("an event's id must be a string or a number");
  return BREAKS_FIELD.test(id) ? reject("an event's id has a line break or a NUL") : id;
}

function oneLineOfJson(data: unknown, { replacer }: ResultContext): string {
  return serialise(prepareData('payload', data, replacer), 0, Boolean(replacer)) ?? 'null';
}

const unchecked: CheckData = (data) => data;

function dataChecker(name: string, schema: Schema): CheckData {
  const check = resultChecker(schema, { asJson: true });
  const misfitMessage = `respondWithEvents: the event ${name} does not fit its schema`;
  // An event's data is sent bare, so no format has a chance to convert it.
  const bodyFor = (data: unknown): unknown => data;
  return (data, { replacer, onUnnamed }) => check(data, { replacer, onUnnamed, bodyFor, misfitMessage });
}

/** Gives the function that checks each event. Without schemas, an event may have any name and any data. */
export function eventChecker(
  schemas: Readonly<Record<string, Schema>> | undefined,
): (yielded: unknown, context: ResultContext) => WireEvent | PromiseLike<WireEvent> {
  const checks = new Map<unknown, CheckData>(
    Object.entries(schemas ?? {}).map(([name, schema]) => [name, dataChecker(name, schema)]),
  );

  function checkFor(name: unknown): CheckData {
    const check = checks.get(name);
    if (check) return check;
    const problem = problemWithName(name);
    if (problem) reject(problem);
    return schemas ? reject(`events has no schema for ${shorten(String(name), 40)}; add one`) : unchecked;
  }

  return function checkEvent(yielded, context) {
    const { event, data, id } = isRecord(yielded) ? yielded : ({} as Record<string, unknown>);
    try {
      const wireId = checkedId(id);
      return andThen(checkFor(event)(data, context), (checked) => ({
        name: event as string,
        id: wireId,
        json: oneLineOfJson(checked, context),
      }));
    } catch (error) {
      ignoreFailuresIn(yielded);
      throw error;
    }
  };
}
