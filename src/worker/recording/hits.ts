import { HIT_GLOBAL } from '../../protocol/recording.ts';

const { apply } = Reflect;
const { keys } = Object;

const CALL = String.raw`typeof ${HIT_GLOBAL} === "function" && ${HIT_GLOBAL}\(([\de]+)\)`;
/** A marker as it was inserted or as the compiler prints it: a statement, or the prefix of an expression. */
const MARKER = new RegExp(String.raw`;${CALL} ;|\s*${CALL};|${CALL}(?:\?0:|\s+\? 0 :\s*|,\s*)`, 'g');

/** The last id seen in each slot, which makes every call but a function's first one comparison. */
const recent = new Int32Array(2 ** 16).fill(-1);
let seen: Record<number, true> = Object.create(null);

function hit(id: number): void {
  if (recent[id & 0xffff] !== id) firstHit(id);
}

function firstHit(id: number): void {
  recent[id & 0xffff] = id;
  seen[id] = true;
}

/** Code that reads a function's text depends on its body, and must see it as it would without a recording. */
function hideMarkers(): void {
  const original = Function.prototype.toString;
  const { toString } = {
    toString(this: unknown): string {
      const text: string = apply(original, this === toString ? original : this, []);
      if (!text.includes(HIT_GLOBAL)) return text;
      return text.replace(MARKER, (_, afterDirective?: string, statement?: string, prefix?: string) => {
        hit(Number(afterDirective ?? statement ?? prefix));
        return '';
      });
    },
  };
  Object.defineProperty(Function.prototype, 'toString', { value: toString });
}

export function installHits(): void {
  Object.defineProperty(globalThis, HIT_GLOBAL, { value: hit });
  hideMarkers();
}

/** The functions that ran since the last call. */
export function takeHits(): number[] {
  const ids = keys(seen).map(Number);
  for (const id of ids) recent[id & 0xffff] = -1;
  seen = Object.create(null);
  return ids;
}
