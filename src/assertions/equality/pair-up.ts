const FINGERPRINT_DEPTH = 3;
const FINGERPRINT_WIDTH = 16;
export const FEW_ITEMS = 16;

/** Text that equal values mostly share. It only says where to look first. */
function fingerprint(value: unknown, depth = 0): string {
  if (typeof value === 'function') return '';
  if (typeof value !== 'object' || value === null) return String(value);
  if (depth === FINGERPRINT_DEPTH) return '';
  if (value instanceof Date) return String(+value);
  const isList = ArrayBuffer.isView(value) || Array.isArray(value);
  // A getter might throw, or change something.
  const parts = isList ? value : Object.keys(value).map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
  const first: unknown[] = Array.prototype.slice.call(parts, 0, FINGERPRINT_WIDTH);
  return first
    .map((part) => fingerprint(part, depth + 1))
    .sort()
    .join();
}

/** Tells where in a long list a value is likely to be, last place first, so that no search need go through it all. */
export function likelyIndexes(items: unknown[]): (value: unknown) => number[] {
  if (items.length <= FEW_ITEMS) return () => [];
  const indexes = new Map<string, number[]>();
  for (let i = items.length - 1; i >= 0; i--) {
    const print = fingerprint(items[i]);
    if (!indexes.get(print)?.push(i)) indexes.set(print, [i]);
  }
  return (value) => indexes.get(fingerprint(value)) ?? [];
}

/** Whether each item on the left can have a partner of its own on the right, with none left over. */
export function pairUp<T>(left: T[], right: T[], alike: (left: T, right: T) => boolean): boolean {
  if (left.length !== right.length) return false;
  /** From an index on the right to its partner. */
  const partners = new Map<number, T>();

  // An asymmetric matcher fits several items, so one that is taken may have to move on to another.
  function place(item: T, tried: Set<number>): boolean {
    for (const taken of [false, true]) {
      for (let i = 0; i < right.length; i++) {
        if (partners.has(i) !== taken || tried.has(i) || !alike(item, right[i] as T)) continue;
        tried.add(i);
        if (taken && !place(partners.get(i) as T, tried)) continue;
        partners.set(i, item);
        return true;
      }
    }
    return false;
  }

  const likely = likelyIndexes(right);
  return left.every((item) => {
    const indexes = likely(item);
    const at = indexes.findLastIndex((i) => !partners.has(i) && alike(item, right[i] as T));
    if (at === -1) return place(item, new Set());
    partners.set(indexes.splice(at, 1)[0] as number, item);
    return true;
  });
}
