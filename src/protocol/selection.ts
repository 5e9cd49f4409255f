/** A parsed `-k` or `-m` expression. */
export type Expression =
  | { op: 'word'; word: string }
  | { op: 'not'; operand: Expression }
  | { op: 'and' | 'or'; operands: Expression[] };

/** A regular expression as plain data. */
export interface Pattern {
  source: string;
  flags: string;
}

/** A test or describe, named by its id or by a line in it. */
export type Target = ({ id: string } | { line: number }) & {
  /** The usage error to give when it matches nothing. Without one, matching nothing is fine. */
  complaint?: string;
};

/** One group of a suite, as far as it concerns one file. */
export interface Group {
  /** Null takes the whole file. */
  include: Target[] | null;
  exclude: Target[];
  /** Over ids. */
  pattern: Pattern | null;
}

/** Which of one file's tests run. A test must pass every field that is present. */
export interface Selection {
  /** From the command line: any of them. */
  targets?: Target[];
  /** From the suite: any of them. */
  groups?: Group[];
  keyword?: Expression;
  tags?: Expression;
  /** Over the test's own title. */
  namePattern?: Pattern;
  /** Over the describes' titles and the test's, joined by spaces: `-t` and `--grep`. */
  fullName?: Pattern & { invert?: boolean };
  /** Exact ids: `--lf`, `bisect`. */
  onlyIds?: string[];
  /** Exact ids to leave out: `--stepwise`. */
  exceptIds?: string[];
  /** Exact ids that run before the others: `--ff`. */
  firstIds?: string[];
}
