import {
  aName,
  aPlainObject,
  aString,
  checkOptions,
  checkValue,
  type Check,
  type Checks,
} from '../support/options';

export interface HintsOptions {
  /** A hint about the module as a whole. */
  message?: string | null;
  /** Where to read more. */
  link?: string | null;
  /** A hint for each property that has one. */
  details?: Readonly<Record<string, string>> | null;
}

export interface Hints extends Required<HintsOptions> {
  count: number;
}

export interface EsmithRecord<Props> {
  name: string;
  type: string;
  props: Props;
}

function orNull({ expected, test }: Check): Check {
  return { expected: `${expected} or null`, test: (value) => value === null || test(value) };
}

const hintChecks: Checks<HintsOptions> = {
  message: orNull(aString),
  link: orNull(aString),
  details: orNull({
    expected: 'an object of strings',
    test: (value) => aPlainObject.test(value) && Object.values(value as object).every(aString.test),
  }),
};

/**
 * NethServer's configuration hints. The message counts as one, and so does each detail.
 *
 * @example
 * reply(res, hints({ details: { snmpd: 'service_not_consistent' } }));
 */
export function hints(options: HintsOptions = {}): Hints {
  checkOptions('hints', options, hintChecks);
  const { message, link, details } = options;
  const detailCount = Object.keys(details ?? {}).length;
  return {
    count: detailCount + (message ? 1 : 0),
    details: detailCount > 0 ? { ...details } : null,
    message: message || null,
    link: link || null,
  };
}

/**
 * A record of NethServer's esmith database. Letter case is kept.
 *
 * @example
 * reply(res, esmithRecord('goofy', 'local', { IpAddress: '192.168.1.22' }));
 */
export function esmithRecord<Props extends object>(
  name: string,
  type: string,
  props: Props,
): EsmithRecord<Props> {
  checkValue('esmithRecord', 'name', name, aName);
  checkValue('esmithRecord', 'type', type, aName);
  checkValue('esmithRecord', 'props', props, aPlainObject);
  const reserved = ['name', 'type'].find((key) => Object.hasOwn(props, key));
  if (reserved)
    throw new TypeError(`esmithRecord: "${reserved}" is reserved and cannot be a prop; rename it`);
  return { name, type, props: { ...props } };
}
