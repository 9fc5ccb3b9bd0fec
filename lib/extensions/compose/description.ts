import * as is from '../../core/support/checks';
import { safeGet } from '../../core/support/values';
import { aUseList } from './use-list';

const isErrorFactory = (value: unknown): boolean =>
  is.func.test(value) && is.number.test(safeGet(value, 'code'));

/** The checks for what the descriptions of `provide` and `respond` have in common. */
export const sharedChecks = {
  use: aUseList,
  errors: is.listOf(isErrorFactory, 'an array of errors, uncalled, such as [errors.ResourceNotFound]'),
  openapi: is.plainObject,
};
