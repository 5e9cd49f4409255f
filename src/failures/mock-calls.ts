import { count } from './characters.ts';
import type { Claim } from './claim.ts';
import { compare } from './compare.ts';
import { isSame } from './difference.ts';
import { formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import type { Wording } from './matchers.ts';
import { read } from './reading.ts';
import { textLine } from './rows.ts';

const MAX_CALLS = 5;

const CALL_MATCHER = /^(?:toHaveBeen|toBe|)(Last|Nth|last|nth|)Called(With|Times|Once|ExactlyOnceWith|)$/;

function argumentsText(args: unknown[], length: number): string {
  return `(${formatValue([...args], length).replace(/^\[|\]$/g, '')})`;
}

function closest(calls: unknown[][], wanted: unknown[]): number {
  const scores = calls.slice(-100).map((call) => wanted.filter((arg, at) => isSame(arg, call[at], 'equal')).length);
  return calls.length - scores.length + scores.indexOf(Math.max(...scores));
}

/** For `toHaveBeenCalledWith` and its kin: the calls that were made, and a diff with the one that came nearest. */
export function callsWording({ name, negated, received, args }: Claim, limits: Limits): Wording | undefined {
  const [matched, which = '', form = ''] = CALL_MATCHER.exec(name ?? '') ?? [];
  const calls = read(read(received, 'mock'), 'calls') as unknown[][] | undefined;
  if (!matched || !Array.isArray(calls)) return undefined;
  const position = which.toLowerCase();
  const wanted = position === 'nth' ? args.slice(1) : args;
  const hasArguments = form.endsWith('With');
  const manner = [
    form.includes('Once') ? 'once' : form === 'Times' ? count(Number(args[0]), 'time') : '',
    hasArguments ? `with ${argumentsText(wanted, limits.headline)}` : '',
    position === 'nth' ? `in call ${formatValue(args[0])}` : position,
  ];
  const claim = [`expected ${formatValue(received)} ${negated ? 'not to' : 'to'} have been called`, ...manner];
  const fact = calls.length === 0 ? 'it was never called' : `it was called ${count(calls.length, 'time')}`;
  const headline = `${claim.filter(Boolean).join(' ')}${hasArguments && calls.length > 0 ? ';' : ', but'} ${fact}`;
  const listed = calls.slice(0, MAX_CALLS).map((call, at) => `  call ${at + 1}: ${argumentsText(call, limits.value)}`);
  if (calls.length > MAX_CALLS) listed.push(`  ... ${count(calls.length - MAX_CALLS, 'more call')}`);
  const details = listed.map(textLine);
  if (!hasArguments || negated) return { headline, details };
  const index = position === 'nth' ? Number(args[0]) - 1 : position ? calls.length - 1 : closest(calls, wanted);
  const call = calls[index];
  const diff = call ? compare({ expected: wanted, received: call }, 'guess', limits).slice(1) : [];
  if (diff.length === 0) return { headline, details };
  return { headline, details: [...details, textLine(''), textLine(`the arguments of call ${index + 1}:`), ...diff] };
}
