/** The global that rewritten code reports to. Where it is absent, as in a browser, that code runs as it was written. */
export const RECORDER = '__evergreenExplain';

/** How every variable that a rewrite adds begins. */
export const TEMPORARY = '__egv';

export type PartKind =
  /** A literal, or an expression whose inside is not followed. */
  | 'plain'
  | 'variable'
  /** A variable whose method is called. The detail is the method's name. */
  | 'receiver'
  /** The parameter of the callback of `every` or `some`, as it was last. The detail is the method's name. */
  | 'item'
  /** A call, a property read or an `await`. */
  | 'step'
  /** An array, object or template literal, or `new`. */
  | 'container'
  | 'unary'
  | 'binary'
  | 'logical'
  | 'conditional';

/**
 * One expression inside an assertion. It is a tuple because it is written into the compiled file. `slot` is where its
 * value is kept, or 0; `detail` is the operator of an operation.
 */
export type Part = [kind: PartKind, slot: number, text: string, children?: Part[], detail?: string];

/** What the compiler knows about one assertion, so that explaining it needs no parser. */
export interface Site {
  /** Set where the first argument is a condition: the word that the headline starts with. */
  word?: 'assert' | 'check';
  args: Part[];
  /** Slots that are all filled by the time that the assertion itself runs. */
  needs: number[];
  /** How V8 would have named a slot's expression in `... is not a function`. */
  names?: Record<number, string>;
  /** The call as `node:assert` quotes it. */
  quote?: string;
}

/** One run of one assertion: its `Site` as JSON, then its values by slot. A hole is a part that was not evaluated. */
export type Recording = [site: string, ...values: unknown[]];

/** The slot of an assertion's first argument. */
export const SUBJECT = 1;
