import * as is from '../../core/support/checks';
import { sharedChecks } from '../compose/description';

/** The checks for what a route says about itself, whatever it sends. */
export const routeChecks = {
  ...sharedChecks,
  summary: is.string,
  description: is.string,
  tags: is.listOf(is.name.test, 'an array of names'),
  operationId: is.name,
  deprecated: is.boolean,
};
