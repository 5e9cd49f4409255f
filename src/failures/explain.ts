import type { ExplanationLine } from '../protocol/failure.ts';
import type { Claim } from './claim.ts';
import { compare } from './compare.ts';
import type { Evidence } from './evidence.ts';
import { formatValue } from './format.ts';
import type { Limits } from './limits.ts';
import { matcherWording, type Wording } from './matchers.ts';
import { messageLines } from './message.ts';
import { callsWording } from './mock-calls.ts';
import { orElse } from './reading.ts';
import { explainCondition, whereLines } from './where.ts';

export interface Explanation {
  message: string;
  lines: ExplanationLine[];
}

/** What chai's `assert` says when it is given no message. */
const NO_MESSAGE = /^(Unspecified AssertionError|expected .* to be truthy|)$/;

export function explanationOf(text: string, limits: Limits, more: ExplanationLine[] = []): Explanation {
  const lines = messageLines(text, limits);
  return { message: lines.map((line) => line.text).join('\n'), lines: [...lines, ...more] };
}

function withOwn(own: string | undefined, headline: string): string {
  return own && own !== headline ? `${own}\n${headline}` : headline;
}

function explainFalsy(claim: Claim, text: string, evidence: Evidence, limits: Limits): Explanation {
  const { text: condition, lines, unequal } = explainCondition(evidence, limits);
  const own = claim.name === null && !NO_MESSAGE.test(text) ? text : claim.message;
  const details = unequal ? orElse(() => compare(unequal, 'identity', limits), []) : [];
  return explanationOf(withOwn(own, `${evidence.site.word} ${condition}`), limits, [...lines, ...details]);
}

function wordingOf(claim: Claim, text: string, limits: Limits): Wording | undefined {
  // The promise settled the wrong way, so the matcher never ran.
  if (claim.promise && /promise (rejected|resolved)/i.test(text.slice(0, 1000))) return undefined;
  return matcherWording(claim, limits) ?? callsWording(claim, limits);
}

export function explainAssertion(
  claim: Claim,
  text: string,
  evidence: Evidence | undefined,
  limits: Limits,
): Explanation {
  if (evidence?.site.word) return explainFalsy(claim, text, evidence, limits);
  const wording = orElse(() => wordingOf(claim, text, limits), undefined);
  const wheres = evidence ? whereLines(evidence, limits, wording !== undefined) : [];
  if (wording) return explanationOf(withOwn(claim.message, wording.headline), limits, [...wheres, ...wording.details]);
  const { compared } = claim;
  if (claim.name === 'ok' && text.startsWith('The expression')) {
    return explanationOf(`assert ${formatValue(claim.received, limits.headline)}`, limits, wheres);
  }
  const pair = compared && !claim.negated && { expected: compared.expected, received: compared.actual };
  const details = pair ? orElse(() => compare(pair, 'guess', limits), []) : [];
  return explanationOf(text, limits, [...wheres, ...details]);
}
