import type { TerminalOptions } from '../../config/run-config.ts';
import type { Failure, Frame, Location } from '../../protocol/failure.ts';
import { BLANK, type Line, line } from './line.ts';
import { plural, printable, printableLines } from './text.ts';

export interface FailureStyle {
  traceback: TerminalOptions['traceback'];
  fullTrace: boolean;
  width: number;
}

/** The failure in one line. An assertion speaks for itself; anything else is given with its name. */
export function headline({ kind, name, message, misuse }: Failure): string {
  const first = printableLines(message.trimStart().split('\n', 1)[0]?.trimEnd() ?? '').join('');
  if (first === '') return printable(name);
  return kind === 'assertion' || misuse || name === '' ? first : `${printable(name)}: ${first}`;
}

export function placeOf({ file, line: number }: Location): string {
  return `${printable(file)}:${number}:`;
}

/** The headline after its place, if it has one. */
export function placedHeadline(failure: Failure): string {
  return failure.location ? `${placeOf(failure.location)} ${headline(failure)}` : headline(failure);
}

function explanationLines(failure: Failure, indent: string): Line[] {
  if (failure.explanation.length === 0) return [line('error', `E   ${indent}${headline(failure)}`)];
  return failure.explanation.flatMap(({ text, role }) => {
    // In a diff a colour code is data, and may be the very difference.
    const parts = role === 'text' ? printableLines(text) : text.split('\n').map(printable);
    return parts.map((part) => line(role === 'text' ? 'error' : role, part === '' ? 'E' : `E   ${indent}${part}`));
  });
}

function localLines({ locals = [] }: Failure): Line[] {
  return locals.map(({ name, value }) => line('local', printable(`${name.padEnd(10)} = ${value}`)));
}

function indentOf(frame: Frame): string {
  return /^[ \t]*/.exec(frame.listing.find(({ failing }) => failing)?.text ?? '')?.[0] ?? '';
}

/** The function down to the failing statement, then the `E` lines if it is the last frame, then its place. */
function longFrame(frame: Frame, failure: Failure, isLast: boolean, locals: Line[]): Line[] {
  const listing = frame.listing.map(({ text, failing }) =>
    line(failing ? 'failing' : 'source', `${failing ? '>' : ' '}   ${printable(text)}`.trimEnd()),
  );
  const body = [...listing, ...(isLast ? explanationLines(failure, indentOf(frame)) : [])];
  const place = placeOf(frame.location) + (isLast ? ` ${printable(failure.name)}` : '');
  return [BLANK, ...body, BLANK, ...(locals.length > 0 ? [...locals, BLANK] : []), line('location', place.trimEnd())];
}

/** The place, then the failing statement alone. */
function shortFrame(frame: Frame, failure: Failure, isLast: boolean, locals: Line[]): Line[] {
  const indent = indentOf(frame);
  const statement = frame.listing
    .filter(({ failing }) => failing)
    .map(({ text }) => line('source', `    ${printable(text.startsWith(indent) ? text.slice(indent.length) : text)}`));
  const name = frame.functionName ? ` in ${printable(frame.functionName)}` : '';
  const explanation = isLast ? explanationLines(failure, '') : [];
  return [line('location', placeOf(frame.location) + name), ...statement, ...explanation, ...locals];
}

function frameless(failure: Failure, style: FailureStyle): Line[] {
  const { location, name, misuse } = failure;
  const gap = style.traceback === 'short' || misuse ? [] : [BLANK];
  const locals = localLines(failure);
  return [
    ...gap,
    ...explanationLines(failure, ''),
    ...(locals.length > 0 ? [...gap, ...locals] : []),
    ...(location ? [...gap, line('location', `${placeOf(location)} ${printable(name)}`)] : []),
  ];
}

function traceback(failure: Failure, style: FailureStyle): Line[] {
  const frames = failure.frames.filter(({ origin }) => style.fullTrace || origin === 'user');
  if (frames.length === 0 || (failure.misuse && !style.fullTrace)) return frameless(failure, style);
  const separator = line('separator', '_ '.repeat(Math.ceil(style.width / 2)).trimEnd());
  const testFrame = frames.find(({ origin }) => origin === 'user') ?? frames[0];
  let wasLong = false;
  return frames.flatMap((frame, at) => {
    const isLast = at === frames.length - 1;
    const wantsListing = style.traceback === 'long' || style.fullTrace || at === 0 || isLast;
    const isLong = style.traceback !== 'short' && wantsListing && (frame.listing.length > 0 || isLast);
    const lines = (isLong ? longFrame : shortFrame)(
      frame,
      failure,
      isLast,
      frame === testFrame ? localLines(failure) : [],
    );
    if (at > 0 && (isLong || wasLong)) lines.unshift(separator);
    if (frame.folded) lines.push(line('note', `... ${plural(frame.folded, 'more frame')} of recursion ...`));
    wasLong = isLong;
    return lines;
  });
}

function nativeLines({ stack, name, message }: Failure): Line[] {
  return printableLines(stack ?? `${name}: ${message}`).map((text) => line('plain', text));
}

/** A cause starts where it parts from the error that it caused; the frames before that have just been shown. */
function withoutSharedFrames(inner: Failure, outer: Failure): Failure {
  const placesOf = ({ frames }: Failure): string[] => frames.map(({ location }) => placeOf(location));
  const shown = placesOf(outer);
  const ownLast = inner.frames.findLastIndex(({ origin }) => origin === 'user');
  const parting = placesOf(inner).findIndex((place, at) => at === ownLast || place !== shown[at]);
  return { ...inner, frames: inner.frames.slice(parting) };
}

function chain(failure: Failure, style: FailureStyle): Line[] {
  const { members = [], cause, name } = failure;
  const linked = (title: string, other: Failure): Line[] => [
    BLANK,
    line('note', title),
    ...chain(withoutSharedFrames(other, failure), style),
  ];
  return [
    ...(style.traceback === 'native' ? nativeLines(failure) : traceback(failure, style)),
    ...members.flatMap((member, at) =>
      linked(`Error ${at + 1} of ${members.length} in the ${printable(name)}:`, member),
    ),
    ...(cause ? linked(`The ${printable(name)} above was caused by:`, cause) : []),
  ];
}

/** A failure as the terminal shows it under its heading, with its causes. */
export function failureLines(failure: Failure, style: FailureStyle): Line[] {
  if (style.traceback === 'no') return [];
  if (style.traceback === 'line') return [line('location', placedHeadline(failure))];
  const step = failure.step?.length ? [line('note', printable(`In step: ${failure.step.join(' > ')}`))] : [];
  return [...step, ...chain(failure, style)];
}
