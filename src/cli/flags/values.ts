// Parsers for the values of flags. Commander puts the flag and the refused text before each message.
import { InvalidArgumentError } from 'commander';

export type Parser<Value> = (text: string) => Value;

function numberThat(holds: (value: number) => boolean, expected: string): Parser<number> {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!holds(value)) throw new InvalidArgumentError(`Give ${expected}.`);
    return value;
  };
}

export function wholeNumber(least: number, most = Infinity): Parser<number> {
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  const holds = (value: number) => Number.isSafeInteger(value) && value >= least && value <= most;
  return numberThat(holds, `a whole number ${range}`);
}

export const positiveNumber = numberThat((value) => value > 0 && value < Infinity, 'a number above 0');

export const nonNegativeNumber = numberThat((value) => value >= 0, 'a number of at least 0');

export function oneOf<Name extends string>(names: readonly Name[]): Parser<Name> {
  return (text) => {
    const name = names.find((candidate) => candidate === text);
    if (name === undefined) throw new InvalidArgumentError(`Choose from ${names.join(', ')}.`);
    return name;
  };
}

/** Values between commas. A flag that is repeated adds to its list. */
export function listOf<Value>(parse: Parser<Value>): (text: string, earlier?: Value[]) => Value[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map((part) => parse(part.trim()))];
}

export function path(text: string): string {
  if (text === '') throw new InvalidArgumentError('Give a path.');
  return text;
}

/** `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

export function shard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n with i from 1 to n, such as 2/8.');
}
