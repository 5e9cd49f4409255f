// A test may leave a built-in method broken. Those that a verdict rests on are put back before Evergreen goes on.
// Until then nothing here can trust them, so it uses counted loops and no spread.
import { isDeepStrictEqual } from 'node:util';

type Method = (...args: unknown[]) => unknown;

interface Watched {
  name: string;
  owner: Record<PropertyKey, unknown>;
  key: PropertyKey;
  original: Method;
  /** The original, or a replacement that was seen to do the same, such as a spy or a polyfill. */
  trusted: unknown;
  /** What a method does to a sample. */
  probe(method: Method): unknown;
}

const { apply, defineProperty, deleteProperty } = Reflect;
const [NativeMap, NativeSet, NativeWeakMap, NativePromise] = [Map, Set, WeakMap, Promise];
const ObjectPrototype = Object.prototype;
const SAMPLE = (value: unknown): boolean => value === 1;

function on(makeReceiver: () => object): Watched['probe'] {
  return (method) => {
    const receiver = makeReceiver();
    const result = apply(method, receiver, [SAMPLE, 2]);
    return receiver instanceof NativeWeakMap
      ? [result === receiver || result, receiver.get(SAMPLE)]
      : [result, receiver];
  };
}

/** Only the real `then` can wait for a promise, and it shows itself by asking for the constructor. */
function reachesThen(method: Method): boolean {
  let isReached = false;
  const promise = NativePromise.resolve();
  defineProperty(promise, 'constructor', { get: () => void (isReached = true) });
  apply(method, promise, [SAMPLE]);
  return isReached;
}

function watch(label: string, prototype: object, keys: PropertyKey[], probe: Watched['probe']): Watched[] {
  const owner = prototype as Watched['owner'];
  return keys.map((key) => {
    const name = typeof key === 'symbol' ? `${label}[${key.description}]` : `${label}.${key}`;
    return { name, owner, key, original: owner[key] as Method, trusted: owner[key], probe };
  });
}

const ARRAY_KEYS = [...'push pop slice splice some includes filter map forEach'.split(' '), Symbol.iterator];
const WATCHED = [
  watch(
    'Array.prototype',
    Array.prototype,
    ARRAY_KEYS,
    on(() => [SAMPLE, 1, 2]),
  ),
  watch(
    'ArrayIterator.prototype',
    Object.getPrototypeOf([].values()),
    ['next'],
    on(() => [1].values()),
  ),
  watch(
    'Map.prototype',
    Map.prototype,
    ['get', 'set', 'has'],
    on(() => new NativeMap().set(SAMPLE, 1)),
  ),
  watch(
    'WeakMap.prototype',
    WeakMap.prototype,
    ['get', 'set'],
    on(() => new NativeWeakMap().set(SAMPLE, 1)),
  ),
  watch(
    'Set.prototype',
    Set.prototype,
    ['add'],
    on(() => new NativeSet()),
  ),
  watch(
    'Set.prototype',
    Set.prototype,
    ['has'],
    on(() => new NativeSet().add(SAMPLE)),
  ),
  watch('Promise.prototype', Promise.prototype, ['then'], reachesThen),
].flat();

function isIntact(): boolean {
  for (let i = 0; i < WATCHED.length; i++) {
    const { owner, key, original, trusted } = WATCHED[i] as Watched;
    const method = owner[key];
    if (method !== original && method !== trusted) return false;
  }
  return !('then' in ObjectPrototype);
}

function works({ probe, original }: Watched, method: unknown): boolean {
  try {
    return isDeepStrictEqual(probe(method as Method), probe(original));
  } catch {
    return false;
  }
}

function put({ owner, key }: Watched, value: unknown): void {
  if (owner[key] !== value) defineProperty(owner, key, { value, writable: true, configurable: true });
}

/** Gives a warning when it had to put something back. */
export function mendBuiltIns(): string | undefined {
  if (isIntact()) return undefined;
  const found: unknown[] = [];
  for (let i = 0; i < WATCHED.length; i++) {
    const watched = WATCHED[i] as Watched;
    found[i] = watched.owner[watched.key];
    put(watched, watched.original);
  }
  const broken = 'then' in ObjectPrototype && deleteProperty(ObjectPrototype, 'then') ? ['Object.prototype.then'] : [];
  WATCHED.forEach((watched, at) => {
    const isSound = found[at] === watched.original || found[at] === watched.trusted || works(watched, found[at]);
    watched.trusted = isSound ? found[at] : watched.original;
    if (!isSound) broken.push(watched.name);
  });
  for (const watched of WATCHED) put(watched, watched.trusted);
  if (broken.length === 0) return undefined;
  return `${broken.join(', ')} was left broken. Evergreen needs it, and put the original back.`;
}
