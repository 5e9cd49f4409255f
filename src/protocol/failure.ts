/** A place in the user's source. `file` is relative to the root and written with `/`; lines and columns start at 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export interface ListingLine {
  /** Null for the line that stands for the middle of a long function. */
  number: number | null;
  text: string;
  /** Part of the statement that failed. */
  failing: boolean;
}

export interface Frame {
  location: Location;
  functionName: string | null;
  /** Only `user` frames are shown without `--full-trace`. */
  origin: 'user' | 'dependency' | 'node' | 'evergreen';
  /** From the start of the function to the failing statement. Empty where there is no source to show. */
  listing: ListingLine[];
  /** How many frames of recursion were folded away after this one. */
  folded?: number;
}

/** One `E` line of a report, without colour. A diff line's text includes its `-` or `+`. */
export interface ExplanationLine {
  text: string;
  role: 'text' | 'expected' | 'received' | 'context' | 'hint';
}

export interface Local {
  name: string;
  value: string;
}

export type Phase = 'setup' | 'call' | 'teardown';

export type FailureKind = 'assertion' | 'exception' | 'timeout' | 'crash';

/** A thrown value, a timeout or a crash as plain data: all that any reporter shows of it. */
export interface Failure {
  kind: FailureKind;
  /** `AssertionError`, `TypeError`: what follows the location. */
  name: string;
  /** `assert 4 === 5`, `no database url`. It does not repeat the name. */
  message: string;
  /** The innermost frame of the user's own. */
  location: Location | null;
  /** Every `E` line, the headline first. */
  explanation: ExplanationLine[];
  /** Outermost first. */
  frames: Frame[];
  /** The stack as Node prints it, mapped to the original source. */
  stack?: string;
  locals?: Local[];
  cause?: Failure;
  /** The members of an `AggregateError`. */
  members?: Failure[];
  /** A mistake in using Evergreen: shown as its message and place, with no listing. */
  misuse?: true;
  phase?: Phase;
  /** What failed when it was not the test's body: `beforeEach`, `fixture db`, `plugin screenshots`. */
  during?: string;
  /** Titles of the steps that were open, outermost first. */
  step?: string[];
  /** The id of the `RunError` that holds the details, on a test that did not run because of it. */
  causedBy?: string;
}
