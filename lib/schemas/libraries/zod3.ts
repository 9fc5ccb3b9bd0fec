import { isRecord } from '../../support/values';
import { vendorOf, type Adapter } from '../adapter';
import { objectOf, UNLEARNT } from '../shape';
import { runZod, ZOD_ISSUES, type Parser } from './zod-common';

export const zod3: Adapter<Parser & { shape?: unknown }> = {
  name: 'zod',
  owns: (value) => vendorOf(value) === 'zod',
  shapeOf: ({ shape }) => (isRecord(shape) ? objectOf(shape, () => UNLEARNT) : UNLEARNT),
  run: (schema, input) => runZod(schema, input, false),
  ...ZOD_ISSUES,
};
