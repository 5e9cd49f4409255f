// What was true at the moment of a failure, kept beside the error and never on it, where a test could see it.
import { types } from 'node:util';
import { parseJson } from '../host/originals.ts';
import type { Local } from '../protocol/failure.ts';
import { claimOf, type Claim } from './claim.ts';
import { formatValue } from './format.ts';
import { freeze } from './freeze.ts';
import { isObject } from './reading.ts';
import { restoreMessage } from './restore-message.ts';
import type { Recording, Site } from './site.ts';

export interface Evidence {
  site: Site;
  values: Recording;
  /** Copies of the two values that an assertion's error holds. */
  compared: Pick<Claim, 'actual' | 'expected'> | undefined;
}

interface Scope {
  locals: Local[];
  start: number;
  end: number;
}

const LOCAL_LENGTH = 240;

const recordings = new WeakMap<object, Evidence & { reported?: true }>();
const scopes = new WeakMap<object, Scope>();
let lastPrimitive: { thrown: unknown; scope: Scope } | undefined;

/** The innermost assertion that an error passes through is the one that it belongs to. */
export function keepRecording(error: unknown, recording: Recording): void {
  if (!isObject(error) || types.isProxy(error)) return;
  const site = parseJson(recording[0]) as Site;
  const earlier = recordings.get(error);
  if (earlier && !earlier.reported && earlier.values[0] !== recording[0]) return;
  const claim = claimOf(error);
  // It came from another assertion, in a function that one of the arguments called.
  if (claim && !site.needs.every((slot) => slot in recording)) return;
  restoreMessage(error, site);
  const copy = freeze();
  const values = recording.map(copy) as Recording;
  recordings.set(error, {
    site,
    values,
    compared: claim && { actual: copy(claim.actual), expected: copy(claim.expected) },
  });
}

export function evidenceFor(error: object): Evidence | undefined {
  const evidence = recordings.get(error);
  if (evidence) evidence.reported = true;
  return evidence;
}

function scopeOf(thrown: unknown): Scope | undefined {
  if (isObject(thrown)) return scopes.get(thrown);
  return lastPrimitive && Object.is(lastPrimitive.thrown, thrown) ? lastPrimitive.scope : undefined;
}

function readLocals(readers: Record<string, () => unknown>): Local[] {
  return Object.entries(readers).flatMap(([name, read]) => {
    try {
      return [{ name, value: formatValue(read(), LOCAL_LENGTH) }];
    } catch {
      // Its declaration had not been reached.
      return [];
    }
  });
}

/** Called by each block of a test that an exception leaves, from the inside out. The innermost sees the most. */
export function keepLocals(thrown: unknown, readers: Record<string, () => unknown>, start: number, end: number): void {
  const inner = scopeOf(thrown);
  const goingOut = inner !== undefined && start < inner.start && inner.end <= end;
  const scope = { locals: goingOut ? inner.locals : readLocals(readers), start, end };
  if (isObject(thrown)) scopes.set(thrown, scope);
  else lastPrimitive = { thrown, scope };
}

/** A primitive has no identity, so the next one that is thrown must not be taken for it. */
export function forgetPrimitive(): void {
  lastPrimitive = undefined;
}

export function localsFor(thrown: unknown): Local[] | undefined {
  const locals = scopeOf(thrown)?.locals;
  if (!isObject(thrown)) forgetPrimitive();
  return locals?.length ? locals : undefined;
}
