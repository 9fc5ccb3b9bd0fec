import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isRecord, peek } from '../../support/values';
import { vendorOf } from '../run-schema';
import { objectOf, UNLEARNT, type Shape } from '../shape';
import { describedShape, type Described } from './described';
import { jsonSchemaShape } from './json-schema';
import { valibotShape, type ValibotNode } from './valibot';
import { zodShape, type ZodNode } from './zod';

type Learner = (schema: StandardSchemaV1) => Shape | undefined;

const zod: Learner = (schema) => ('_zod' in schema ? zodShape(schema as unknown as ZodNode) : undefined);

const valibot: Learner = (schema) =>
  peek(schema, 'kind') === 'schema' && vendorOf(schema) === 'valibot'
    ? valibotShape(schema as unknown as ValibotNode)
    : undefined;

const joiOrYup: Learner = (schema) =>
  ['joi', 'yup'].includes(vendorOf(schema))
    ? describedShape((schema as unknown as { describe(): Described }).describe())
    : undefined;

/** Zod 3 shows its names, and nothing that is documented about their types. */
const namesOnly: Learner = (schema) => {
  const shape = peek(schema, 'shape');
  return isRecord(shape) ? objectOf(shape, () => UNLEARNT) : undefined;
};

const LEARNERS = [zod, valibot, joiOrYup, jsonSchemaShape, namesOnly];

/** What a schema accepts, as far as its library lets that be learnt. */
export function learnShape(schema: StandardSchemaV1): Shape {
  for (const learner of LEARNERS) {
    const shape = learner(schema);
    if (shape) return shape;
  }
  return UNLEARNT;
}
