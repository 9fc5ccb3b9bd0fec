import type { State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { fromJson, fromText, type Refusal } from './convert';
import type { Sent } from './sources';
import { violation, type Param } from './spec';

/** Puts the parameter's value in `params`, or says why not. */
export function coerce(
  sent: Sent,
  param: Param,
  params: Record<string, unknown>,
  state: State,
): Refusal | undefined {
  if (sent.from === 'unreadable') return sent.refusal;
  const { name, type, strict } = param;
  const conversion = sent.from === 'text' ? fromText(sent.value, type, strict) : fromJson(sent.value, type);
  if (conversion.refusal) return conversion.refusal;

  const { value, doubt } = conversion;
  if (doubt && strict) return doubt;
  if (doubt) addWarning(state, WARNINGS.guess, `${name} ${doubt.message}; it was read as ${String(value)}`);
  params[name] = value;
  return violation(value, param);
}
