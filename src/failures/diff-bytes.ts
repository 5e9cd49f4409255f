import { count } from './characters.ts';
import { row, type Rows } from './rows.ts';

const ROW_BYTES = 16;
const MAX_ROWS = 4;

function dump(bytes: Buffer, offset: number): string {
  const part = bytes.subarray(offset, offset + ROW_BYTES);
  const hex = part.toString('hex').replace(/../g, '$& ');
  const text = part.toString('latin1').replace(/[^ -~]/g, '.');
  return `${offset.toString(16).padStart(8, '0')}  ${hex.padEnd(ROW_BYTES * 3)} ${text}`.trimEnd();
}

/** How many bytes differ, and the first few rows of a hex dump that hold one. */
export function* diffBytes(expected: Buffer, received: Buffer, depth: number): Rows {
  const offsets: number[] = [];
  const longer = Math.max(expected.length, received.length);
  let [differing, first] = [0, -1];
  for (let index = 0; index < longer; index++) {
    if (expected[index] === received[index]) continue;
    if (differing++ === 0) first = index;
    const offset = index - (index % ROW_BYTES);
    if (offsets.length <= MAX_ROWS && offsets.at(-1) !== offset) offsets.push(offset);
  }
  if (differing === 0) return yield row(' ', depth, `... ${count(longer, 'equal byte')}`);
  if (expected.length !== received.length) {
    yield row('-', depth, count(expected.length, 'byte'));
    yield row('+', depth, count(received.length, 'byte'));
  }
  yield row(' ', depth, `${differing} of ${count(longer, 'byte')} changed, the first at offset ${first}`);
  for (const offset of offsets.slice(0, MAX_ROWS)) {
    if (offset < expected.length) yield row('-', depth, dump(expected, offset));
    if (offset >= received.length) continue;
    yield row('+', depth, dump(received, offset));
    const changed = [...received.subarray(offset, offset + ROW_BYTES)].map(
      (byte, at) => byte !== expected[offset + at],
    );
    const marks = changed.map((isChanged) => (isChanged ? '^^ ' : '   ')).join('');
    if (changed.includes(true)) yield row('?', depth, `${' '.repeat(10)}${marks}`.trimEnd());
  }
  if (offsets.length > MAX_ROWS) yield row(' ', depth, '...');
}
