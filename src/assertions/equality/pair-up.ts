const FINGERPRINT_DEPTH = 3;
const FINGERPRINT_WIDTH = 16;
const FEW_ITEMS = 16;

/** Text that equal values mostly share. It only says where to look first. */
function fingerprint(value: unknown, depth = 0): string {
  if (typeof value === 'function') return '';
  if (typeof value !== 'object' || value === null) return String(value);
  if (depth === FINGERPRINT_DEPTH) return '';
  if (value instanceof Date) return String(+value);
  const parts: unknown[] = ArrayBuffer.isView(value) || Array.isArray(value) ? (value as unknown[]) : Object.values(value);
  const first: unknown[] = Array.prototype.slice.call(parts, 0, FINGERPRINT_WIDTH);
  return first
    .map((part) => fingerprint(part, depth + 1))
    .sort()
    .join();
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

  const likely = new Map<string, number[]>();
  if (right.length > FEW_ITEMS) {
    for (let i = right.length - 1; i >= 0; i--) {
      const print = fingerprint(right[i]);
      if (!likely.get(print)?.push(i)) likely.set(print, [i]);
    }
  }
  const rest = left.filter((item) => {
    const indexes = (likely.size > 0 && likely.get(fingerprint(item))) || [];
    const at = indexes.findLastIndex((i) => alike(item, right[i] as T));
    if (at !== -1) partners.set(indexes.splice(at, 1)[0] as number, item);
    return at === -1;
  });
  return rest.every((item) => place(item, new Set()));
}
