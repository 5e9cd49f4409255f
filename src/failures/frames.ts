import { projectPath } from '../host/paths.ts';
import type { Frame } from '../protocol/failure.ts';
import { listingOf } from './listing.ts';
import { orElse } from './reading.ts';
import { foldRecursion, type Call } from './stack.ts';

export interface FrameOptions {
  root: string;
  fullTrace: boolean;
  /** Lines of one listing; 0 for none. */
  listing: number;
}

/** Between the outermost and the innermost, a function is only passed through, and gets a short listing. */
const PASSING_LINES = 6;

/** `calls` has the innermost first, as a stack does; the frames have it last. */
export function framesOf(calls: Call[], { root, fullTrace, listing }: FrameOptions): Frame[] {
  const folded = foldRecursion(calls.toReversed());
  // A callback on the line that calls it would be listed twice. The outer frame has the function to show.
  const isEcho = (call: Call, index: number): boolean => {
    const outer = folded.slice(0, index).findLast((other) => other.origin === 'user');
    return !fullTrace && !call.folded && !outer?.folded && call.path === outer?.path && call.line === outer.line;
  };
  const ordered = folded.filter((call, index) => !isEcho(call, index));
  const own = ordered.filter((call) => call.origin === 'user');
  return ordered.map((call) => {
    const { path, line, column, functionName, origin } = call;
    const isListed = listing > 0 && (origin === 'user' || (fullTrace && origin === 'dependency'));
    const limit = call === own[0] || call === own.at(-1) ? listing : Math.min(listing, PASSING_LINES);
    return {
      location: { file: origin === 'node' ? path : projectPath(root, path), line, column },
      functionName,
      origin,
      listing: isListed ? orElse(() => listingOf(call, limit), []) : [],
      ...(call.folded && { folded: call.folded }),
    };
  });
}
