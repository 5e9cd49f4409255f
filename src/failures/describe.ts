import { MisuseError, SourceError, TimeoutError } from '../protocol/errors.ts';
import type { ExplanationLine, Failure } from '../protocol/failure.ts';
import { count, shorten } from './characters.ts';
import { claimOf } from './claim.ts';
import { evidenceFor, localsFor } from './evidence.ts';
import { explainAssertion, explanationOf } from './explain.ts';
import { formatKey, formatValue } from './format.ts';
import { framesOf } from './frames.ts';
import { BRIEF, FULL, type Limits } from './limits.ts';
import { messageLines } from './message.ts';
import { className, enumerableKeys, isError, isObject, orElse, read, readString } from './reading.ts';
import { hintLine, textLine } from './rows.ts';
import { callAt, parseStack } from './stack.ts';
import { whereLines } from './where.ts';

export interface DescribeOptions {
  root: string;
  /** The longer limits of `-vv` and CI. */
  full: boolean;
  fullTrace: boolean;
  /** Where the test or hook was defined: the place to give when the value has no frame of the user's. */
  site?: { stack?: string };
}

type Summary = Pick<Failure, 'kind' | 'name' | 'message' | 'explanation'>;

const MAX_MEMBERS = 10;
/** Causes and members of one failure, all told. */
const MAX_RELATED = 25;
const MAX_PROPERTIES = 6;
const MAX_STACK = 20_000;

/** V8 quotes an imported name as it was compiled. */
const IMPORTED_NAME = /\(0 , __eg_import\d+\.([\w$]+)\)|\b__eg_import\d+\.([\w$]+)/g;

const SHOWN_ELSEWHERE = new Set<PropertyKey>(['name', 'message', 'stack', 'cause', 'errors', 'place']);

/** An error from another realm, or one that was sent as plain data, counts too. */
function isErrorLike(value: unknown): value is object {
  return isError(value) || (readString(value, 'message') !== undefined && readString(value, 'stack') !== undefined);
}

function isA(value: unknown, type: new (...args: never[]) => Error): boolean {
  return orElse(() => value instanceof type, false);
}

function nameOf(error: object): string {
  const name = readString(error, 'name') || 'Error';
  // A subclass that sets no name of its own is still best known by its class.
  const own = name === 'Error' && isError(error) ? className(error) : null;
  return shorten((own && /^[\w$]+$/.test(own) ? own : name).replace(/\s+/g, ' '), 100);
}

/** `code`, `status` and the like, unless the message has them already. */
function propertyLines(error: object, message: string, limits: Limits): ExplanationLine[] {
  const keys = enumerableKeys(error).filter((key) => {
    const { value } = Object.getOwnPropertyDescriptor(error, key) ?? {};
    if (SHOWN_ELSEWHERE.has(key) || value === undefined || typeof value === 'function') return false;
    return typeof value !== 'string' || !message.includes(value);
  });
  const lineFor = (key: string | symbol): string =>
    `  ${formatKey(key)}: ${formatValue(read(error, key), limits.value)}`;
  return keys.slice(0, MAX_PROPERTIES).map((key) => textLine(lineFor(key)));
}

function summarize(thrown: unknown, limits: Limits): Summary {
  const evidence = isObject(thrown) ? evidenceFor(thrown) : undefined;
  const wheres = (): ExplanationLine[] => (evidence ? orElse(() => whereLines(evidence, limits), []) : []);
  if (!isErrorLike(thrown)) {
    const message = formatValue(thrown, limits.text);
    return { kind: 'exception', name: 'Thrown', message, explanation: [textLine(`Thrown: ${message}`), ...wheres()] };
  }
  const given = read(thrown, 'message') ?? '';
  const text = typeof given === 'string' ? given.replace(IMPORTED_NAME, '$1$2') : formatValue(given, limits.text);
  const claim = claimOf(thrown);
  if (claim) {
    const { message, lines } = explainAssertion({ ...claim, ...evidence?.compared }, text, evidence, limits);
    return { kind: 'assertion', name: 'AssertionError', message, explanation: lines };
  }
  const name = nameOf(thrown);
  const head = messageLines(text ? `${name}: ${text}` : name, limits);
  return {
    kind: isA(thrown, TimeoutError) ? 'timeout' : 'exception',
    name,
    message: explanationOf(text, limits).message,
    explanation: [...head, ...orElse(() => propertyLines(thrown, text, limits), []), ...wheres()],
  };
}

function placeOf(thrown: unknown, options: DescribeOptions, limits: Limits): Pick<Failure, 'frames' | 'location'> {
  let calls = parseStack(readString(thrown, 'stack') ?? '', readString(thrown, 'message'));
  let { listing } = limits;
  if (isA(thrown, SourceError)) {
    const { path, line, column } = (thrown as SourceError).place;
    [calls, listing] = [[{ ...callAt(path, line, column), origin: 'user' }], 1];
  } else if (!calls.some((call) => call.origin === 'user')) {
    const site = parseStack(options.site?.stack ?? '').find((call) => call.origin === 'user');
    // What stands above a test's first line belongs to other tests.
    if (site) [calls, listing] = [[...calls, site], 1];
  }
  const frames = framesOf(calls, { ...options, listing: isA(thrown, MisuseError) ? 0 : listing });
  return { frames, location: frames.findLast((frame) => frame.origin === 'user')?.location ?? null };
}

/** A long message is cut, and the frames after it are kept. */
function boundedStack(stack: string): string {
  return stack.length <= MAX_STACK ? stack : `${shorten(stack, MAX_STACK / 2)}\n${stack.slice(-MAX_STACK / 2)}`;
}

function addRelated(failure: Failure, error: object, options: DescribeOptions, seen: Set<unknown>): void {
  const isNew = (value: unknown): boolean => seen.size <= MAX_RELATED && !(isObject(value) && seen.has(value));
  const related = (value: unknown): Failure => describe(value, { ...options, site: undefined }, seen);
  const errors = read(error, 'errors');
  const isAggregate = isA(error, AggregateError) || failure.name === 'AggregateError';
  const suppressed = failure.name === 'SuppressedError' ? [read(error, 'error'), read(error, 'suppressed')] : [];
  const members: unknown[] = isAggregate && Array.isArray(errors) ? errors : suppressed;
  if (members.length > 0) {
    failure.members = members.slice(0, MAX_MEMBERS).flatMap((member) => (isNew(member) ? [related(member)] : []));
    const hidden = members.length - failure.members.length;
    if (hidden > 0) failure.explanation.push(hintLine(`${hidden} of its ${count(members.length, 'error')} not shown`));
  }
  const cause = read(error, 'cause');
  if (cause === undefined) return;
  if (isNew(cause)) failure.cause = related(cause);
  else failure.explanation.push(hintLine(seen.has(cause) ? 'its cause is shown already' : 'further causes not shown'));
}

function describe(thrown: unknown, options: DescribeOptions, seen: Set<unknown>): Failure {
  seen.add(thrown);
  const limits = options.full ? FULL : BRIEF;
  const unreadable = (): Summary => {
    const { message, lines } = explanationOf(readString(thrown, 'message') ?? formatValue(thrown), limits);
    return { kind: 'exception', name: 'Error', message, explanation: lines };
  };
  const failure: Failure = {
    ...(orElse(() => summarize(thrown, limits), undefined) ?? unreadable()),
    ...orElse(() => placeOf(thrown, options, limits), { frames: [], location: null }),
  };
  const stack = readString(thrown, 'stack');
  if (stack !== undefined) failure.stack = boundedStack(stack);
  if (isA(thrown, MisuseError)) failure.misuse = true;
  if (isErrorLike(thrown)) orElse(() => addRelated(failure, thrown, options, seen), undefined);
  return failure;
}

/** Any thrown value as plain data. It never throws. */
export function describeFailure(thrown: unknown, options: DescribeOptions): Failure {
  const failure = describe(thrown, options, new Set());
  const locals = localsFor(thrown);
  return locals ? { ...failure, locals } : failure;
}
