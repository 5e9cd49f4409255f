// Each reader turns a flag's text into its value, or throws what is wrong with it; the parser adds the flag's name.
import { patternProblem } from '../config/patterns.ts';
import { MAX_MILLISECONDS, parseDuration, parseWorkers } from '../config/quantities.ts';
import { advise } from '../config/suggest.ts';
import { UsageError } from '../protocol/errors.ts';

function refuse(text: string, wanted: string): never {
  throw new UsageError(`expected ${wanted}, not "${text}"`);
}

export function text(value: string): string {
  return value === '' ? refuse(value, 'a value') : value;
}

export function count(value: string): number {
  return /^\d{1,15}$/.test(value) ? Number(value) : refuse(value, 'a whole number');
}

export function seed(value: string): number {
  return /^-?\d{1,15}$/.test(value) ? Number(value) : refuse(value, 'a whole number');
}

export function duration(value: string): number {
  const milliseconds = parseDuration(value) ?? refuse(value, 'milliseconds, or a time such as 30s');
  return milliseconds <= MAX_MILLISECONDS ? milliseconds : refuse(value, 'under 24 days, or 0 for no limit');
}

export function workers(value: string): number {
  return parseWorkers(value) ?? refuse(value, 'a number from 1, a share of the cores such as 50%, or auto');
}

export function choice<const T extends string>(...choices: T[]): (value: string) => T {
  return (value) => {
    if (choices.includes(value as T)) return value as T;
    throw new UsageError(`"${value}" is not allowed. ${advise(value, choices)}`);
  };
}

export function onOrOff(value: string): boolean {
  return choice('true', 'false')(value) === 'true';
}

export function one(value: string): string[] {
  return [text(value)];
}

export function commaList(value: string): string[] {
  return value.split(',').map((item) => text(item.trim()));
}

export function pair(value: string): string[] {
  return value.indexOf('=') > 0 ? [value] : refuse(value, 'NAME=VALUE');
}

export function pattern(value: string): string {
  const problem = patternProblem(value);
  if (problem) throw new UsageError(problem);
  return value;
}

export function shard(value: string): { index: number; count: number } {
  const [index = 0, total = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(value)?.slice(1).map(Number) ?? [];
  return index >= 1 && index <= total ? { index, count: total } : refuse(value, 'INDEX/COUNT from 1, such as 2/8');
}

export function summaryLetters(value: string): string {
  return /^[fEsxXpPwaAN]+$/.test(value) ? value : refuse(value, 'some of the letters f E s x X p P w a A N');
}

export function address(value: string): string {
  const port = /^(?:.+:)?(\d+)$/.exec(value)?.[1];
  return port && Number(port) <= 65_535 ? value : refuse(value, '[HOST:]PORT');
}

export function thresholds(value: string): string[] {
  return commaList(value).map((item) => {
    const [, metric, percent] = /^(?:(.*)=)?(\d+(?:\.\d+)?)%?$/.exec(item) ?? [];
    if (!percent || Number(percent) > 100) refuse(item, 'a percentage, or one with its metric such as lines=80');
    return metric === undefined
      ? percent
      : `${choice('lines', 'branches', 'functions', 'statements')(metric)}=${percent}`;
  });
}
