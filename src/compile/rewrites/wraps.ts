import type MagicString from 'magic-string';
import { RECORDER, TEMPORARY } from '../../failures/site.ts';

/** Text to put on both sides of a stretch of source. */
export interface Wrap {
  start: number;
  end: number;
  open: string;
  close: string;
  /** The stretch is an arrow function's expression, which has to become a block that returns it. */
  arrow?: true;
}

/** Each goes outside those that it contains, and outside earlier ones of the same extent. */
export function applyWraps(edit: MagicString, wraps: Wrap[]): void {
  const inwardFirst = wraps.toSorted((a, b) => a.end - a.start - (b.end - b.start) || a.start - b.start);
  inwardFirst.forEach(({ start, end, open, close, arrow }, index) => {
    const isShared = (other: Wrap | undefined): boolean => other?.arrow === true && other.start === start;
    const [before, after] = arrow && !isShared(inwardFirst[index - 1]) ? ['return(', ')'] : ['', ''];
    const [left, right] = arrow && !isShared(inwardFirst[index + 1]) ? ['{', '}'] : ['', ''];
    // A block has to open before anything that another rewrite has put in front of the expression.
    edit[arrow ? 'prependLeft' : 'prependRight'](start, left + open + before);
    edit.appendLeft(end, after + close + right);
  });
}

/** A call of the recorder that does nothing where there is none. */
export function tell(method: 'offer' | 'failed' | 'locals' | 'caught', args: string): string {
  return `typeof ${RECORDER}=="object"&&${RECORDER}.${method}(${args})`;
}

/** A `catch` clause that tells the recorder, and throws the same value on. */
export function catchAndTell(method: 'failed' | 'locals', args: string): string {
  const error = `${TEMPORARY}E`;
  return `catch(${error}){${tell(method, `${error},${args}`)};throw ${error}}`;
}
