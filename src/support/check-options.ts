import { MeshMserError } from './errors.js';

/** The values that an option takes, and the words that name them in an error. */
export interface Domain {
  expected: string;
  holds(value: unknown): boolean;
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

export const oneOf = (...names: readonly string[]): Domain => ({
  expected: `one of ${names.join(', ')}`,
  holds: (value) => names.some((name) => name === value),
});

const numbers = (expected: string, holds: (value: number) => boolean): Domain => ({
  expected,
  holds: (value) => typeof value === 'number' && holds(value),
});

export const wholeNumber = (least: number, most = Infinity): Domain =>
  numbers(
    most === Infinity ? `a whole number of at least ${least}` : `a whole number from ${least} to ${most}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );

export const listOf = (item: Domain, most: number): Domain => ({
  expected: `a list of 1 to ${most} values, each ${item.expected}`,
  holds: (value) =>
    isList(value) && value.length >= 1 && value.length <= most && Array.from(value).every(item.holds),
});

export const withMethods = (expected: string, ...methods: readonly string[]): Domain => ({
  expected,
  holds: (value) => isObject(value) && methods.every((method) => typeof value[method] === 'function'),
});

export const optional = ({ expected, holds }: Domain): Domain => ({
  expected,
  holds: (value) => value === undefined || value === null || holds(value),
});

export const arrayOf = (item: Domain): Domain => ({
  expected: `an array, each of whose items is ${item.expected}`,
  holds: (value) => Array.isArray(value) && Array.from(value).every(item.holds),
});

/** Further fields are allowed. */
export const withFields = (expected: string, fields: Readonly<Record<string, Domain>>): Domain => ({
  expected,
  holds: (value) =>
    isObject(value) && Object.entries(fields).every(([name, { holds }]) => holds(value[name])),
});

export const OBJECT: Domain = { expected: 'an object', holds: isObject };
export const NUMBER = numbers('a number', () => true);
/** A typed array costs no pass over its values. */
export const NUMBERS: Domain = {
  expected: 'a list of numbers',
  holds: (value) =>
    Array.isArray(value) ? value.every(NUMBER.holds) : isList(value) && typeof value[0] !== 'bigint',
};
export const JSON_DATA: Domain = {
  expected: 'an object that JSON can hold',
  holds(value) {
    try {
      return isObject(value) && JSON.stringify(value) !== undefined;
    } catch {
      return false;
    }
  },
};
export const REGION = withFields('a region, as { vertices }', { vertices: NUMBERS });
export const POSITIVE = numbers('a finite number above 0', (value) => value > 0 && value < Infinity);
export const NOT_NEGATIVE = numbers('a number of at least 0', (value) => value >= 0);
export const BOOLEAN: Domain = { expected: 'true or false', holds: (value) => typeof value === 'boolean' };
export const TEXT: Domain = { expected: 'a string', holds: (value) => typeof value === 'string' };
export const FUNCTION: Domain = { expected: 'a function', holds: (value) => typeof value === 'function' };
export const BYTES: Domain = {
  expected: "a file's bytes, as a Uint8Array or an ArrayBuffer",
  holds: (value) => ArrayBuffer.isView(value) || /ArrayBuffer]$/.test(Object.prototype.toString.call(value)),
};

/** A value as it can stand in a one-line message. */
export function showValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (isList(value)) {
    const items = Array.from({ length: Math.min(value.length, 8) }, (_, at) => value[at]);
    return `[${items.map((item) => (isList(item) ? '…' : showValue(item))).join(', ')}${value.length > 8 ? ', …' : ''}]`;
  }
  if (typeof value === 'function') return 'a function';
  return isObject(value) ? 'an object' : String(value);
}

export function checkValue(name: string, value: unknown, domain: Domain): void {
  if (domain.holds(value)) return;
  throw new MeshMserError('invalid-option', `${name} must be ${domain.expected}, not ${showValue(value)}.`);
}

/** Checks the named fields, and allows others. `name` is what the caller's code might call the object. */
export function checkFields(name: string, value: unknown, fields: Readonly<Record<string, Domain>>): void {
  checkValue(name, value, OBJECT);
  for (const [field, domain] of Object.entries(fields)) {
    checkValue(`${name}.${field}`, (value as Record<string, unknown>)[field], domain);
  }
}

/** Checks names and values, and returns a copy without the options that are `undefined` or `null`. */
export function checkedOptions<Options extends object>(
  options: Options,
  domains: Readonly<Record<string, Domain>>,
): Options {
  checkValue('The options', options, OBJECT);
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  for (const [name, value] of given) {
    if (!Object.hasOwn(domains, name)) {
      const known = Object.keys(domains).join(', ');
      throw new MeshMserError('invalid-option', `There is no option ${showValue(name)}. Use ${known}.`);
    }
    checkValue(name, value, domains[name]);
  }
  return Object.fromEntries(given) as Options;
}
