import { remembering } from '../support/remembering';

/** As much of Zod 4's definition as tells what a schema is made of. */
interface ZodPart {
  readonly _zod?: { readonly def: Readonly<Record<string, unknown>> };
}

const words = (text: string): ReadonlySet<unknown> => new Set(text.split(' '));

/** The kinds that await nothing of the app's. Any other kind, such as a refinement or a transform, may. */
const SYNC_TYPES = words(
  'string number bigint boolean date null undefined void any unknown never enum literal template_literal ' +
    'array tuple object record union intersection optional nullable nonoptional default prefault catch readonly',
);
const SYNC_CHECKS = words(
  'less_than greater_than multiple_of number_format bigint_format min_length max_length length_equals ' +
    'string_format overwrite describe meta',
);

/** The members of a definition that hold other schemas or checks, but for an object's `shape`. */
const CHILDREN = 'checks innerType element items rest catchall keyType valueType options left right'.split(
  ' ',
);

/** A recursive schema may make new schemas without end. */
const MAX_PARTS = 2000;

function hasOnlySyncParts(root: ZodPart): boolean {
  const parts = new Set([root]);
  for (const { _zod } of parts) {
    if (!_zod || parts.size > MAX_PARTS) return false;
    const { def } = _zod;
    if (def.type !== undefined ? !SYNC_TYPES.has(def.type) : def.check === undefined) return false;
    if (def.check !== undefined && !SYNC_CHECKS.has(def.check)) return false;
    const children = [
      ...CHILDREN.flatMap((key) => def[key] ?? []),
      ...Object.values((def.shape ?? {}) as Record<string, unknown>),
    ];
    for (const child of children) parts.add(child as ZodPart);
  }
  return true;
}

/** Whether a Zod schema is certain never to wait, so that it can take Zod's much faster sync path. */
export const isSyncZod = remembering((schema: object): boolean => hasOnlySyncParts(schema));
