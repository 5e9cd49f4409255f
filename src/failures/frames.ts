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
  const ordered = foldRecursion(calls.toReversed());
  const own = ordered.filter((call) => call.origin === 'user');
  return ordered.map((call) => {
    const { path, line, column, functionName, origin, folded } = call;
    const isListed = listing > 0 && (origin === 'user' || (fullTrace && origin !== 'node'));
    const isEnd = call === own[0] || call === own.at(-1);
    const limit = origin === 'evergreen' ? 1 : isEnd ? listing : Math.min(listing, PASSING_LINES);
    return {
      location: { file: origin === 'node' ? path : projectPath(root, path), line, column },
      functionName,
      origin,
      listing: isListed ? orElse(() => listingOf(call, limit), []) : [],
      ...(folded && { folded }),
    };
  });
}
