import { isDeepStrictEqual, types } from 'node:util';
import { file } from '../state.ts';

const { getPrototypeOf, is } = Object;

function bytesOf(value: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (value.byteLength === 0) return new Uint8Array();
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** Compares objects whose value is not in their properties. Undefined for any other kind. */
export function sameBuiltIns(a: object, b: object, tag: string): boolean | undefined {
  if (types.isTypedArray(a) && types.isTypedArray(b)) {
    if (a.length !== b.length) return false;
    // Two NaNs may differ in their bits.
    if (tag.includes('Float') && !isDeepStrictEqual(a, b)) return a.every((value, i) => is(value, b[i]));
    if (getPrototypeOf(a) === getPrototypeOf(b)) return isDeepStrictEqual(a, b);
    if (file.equality !== 'jest' && a.constructor !== b.constructor) return false;
  }
  if ((ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) || (types.isAnyArrayBuffer(a) && types.isAnyArrayBuffer(b))) {
    return Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
  }
  if (tag === '[object Date]') return file.equality === 'jest' ? +a === +b : is(+a, +b);
  if (tag === '[object RegExp]' || tag === '[object URL]' || tag.startsWith('[object Temporal.')) {
    return String(a) === String(b);
  }
  return types.isBoxedPrimitive(a) ? is(a.valueOf(), b.valueOf()) : undefined;
}
