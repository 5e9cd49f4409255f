import type { ExplanationLine } from '../protocol/failure.ts';
import { showInvisible } from './characters.ts';
import type { Claim } from './claim.ts';
import { compare } from './compare.ts';
import type { Evidence } from './evidence.ts';
import { expand } from './expand.ts';
import { formatValue } from './format.ts';
import { BRIEF, type Limits } from './limits.ts';
import { messageLines } from './message.ts';
import { orElse } from './reading.ts';
import { row, textLine } from './rows.ts';
import { explainCondition, whereLines } from './where.ts';

export interface Explanation {
  message: string;
  lines: ExplanationLine[];
}

/** What chai's `assert` and our own say when they are given no message. */
const NO_MESSAGE = /^(Unspecified AssertionError|(assert|check) \S+)$|(^|: )expected \S+ to be truthy$/;

export function explanationOf(text: string, limits: Limits, more: ExplanationLine[] = []): Explanation {
  const lines = messageLines(text, limits);
  return { message: lines.map((line) => line.text).join('\n'), lines: [...lines, ...more] };
}

function withOwn(own: string | undefined, headline: string): string {
  return own ? `${own.trimEnd()}\n${headline}` : headline;
}

function explainFalsy(claim: Claim, text: string, evidence: Evidence, limits: Limits): Explanation {
  const { text: condition, lines, unequal } = explainCondition(evidence, limits);
  const own = claim.message ?? (claim.phrase ? undefined : text.replace(NO_MESSAGE, ''));
  const details = unequal ? orElse(() => compare(unequal, 'identity', limits), []) : [];
  return explanationOf(withOwn(own, `${evidence.site.word} ${condition}`), limits, [...lines, ...details]);
}

function headlineOf({ phrase, actual, expected, message }: Claim, text: string, limits: Limits): string {
  if (phrase === undefined) return text;
  const [left, right] = [actual, expected].map((value) => formatValue(value, limits.headline));
  // This is how `node:assert` reports a condition that did not hold.
  const isCondition = phrase === 'to loosely equal' && expected === true && !actual;
  return withOwn(message, isCondition ? `assert ${left}` : `expected ${left} ${phrase} ${right}`);
}

/** With no diff to show it, a value that the headline had to cut is given at length. */
function subjectLines({ subject }: Claim, limits: Limits): ExplanationLine[] {
  const value = subject?.value;
  if (formatValue(value, limits.value).length <= BRIEF.headline) return [];
  const rows =
    typeof value === 'string'
      ? messageLines(value, limits).map(({ text }) => row(' ', 0, showInvisible(text)))
      : expand(' ', value, { depth: 0, before: '', after: '' }, limits);
  return [textLine(''), textLine('received:'), ...rows];
}

export function explainAssertion(
  claim: Claim,
  text: string,
  evidence: Evidence | undefined,
  limits: Limits,
): Explanation {
  if (evidence?.site.word) return explainFalsy(claim, text, evidence, limits);
  const headline = headlineOf(claim, text, limits);
  const wheres = evidence ? whereLines(evidence, limits, claim, headline) : [];
  const { comparison, expected, actual } = claim;
  const details = comparison
    ? orElse(() => compare({ expected, received: actual }, comparison, limits), [])
    : orElse(() => subjectLines(claim, limits), []);
  return explanationOf(headline, limits, [...wheres, ...details]);
}
