import { stripVTControlCharacters } from 'node:util';
import type { ExplanationLine } from '../protocol/failure.ts';
import { count, shorten, showInvisible } from './characters.ts';
import type { Limits } from './limits.ts';
import { textLine } from './rows.ts';

/** A message as bounded lines, with no colour and nothing that a terminal would obey. */
export function messageLines(message: string, limits: Limits): ExplanationLine[] {
  const lines = message.trimEnd().split(/\r?\n/);
  const kept = lines.slice(0, limits.lines).map((line) => {
    const rest = line.length > limits.text ? ` (${line.length} characters${limits.advice})` : '';
    const plain = stripVTControlCharacters(shorten(line, limits.text)).replaceAll('\t', '  ');
    return plain.replace(/\p{Cc}/gu, showInvisible) + rest;
  });
  if (lines.length > kept.length) kept.push(`... ${count(lines.length - kept.length, 'more line')}${limits.advice}`);
  return kept.map(textLine);
}
