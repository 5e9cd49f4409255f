import { promisify, types } from 'node:util';
import { state } from './state.ts';
import { type MockStyle, mockStyle } from './styles.ts';
import type { Mock, Mockable, MockContext, MockResult, MockSettledResult, Procedure } from './types.ts';

export interface MockOptions {
  name?: string;
  /** What `fn` was given. */
  implementation?: Mockable;
  /** What a spy stands in for: it is called when there is no implementation, and its statics are copied. */
  original?: Mockable;
  restore?(): void;
  onConstruct?(instance: object): void;
}

const { apply, construct } = Reflect;
const { then } = Promise.prototype;
const nothing = (): undefined => undefined;

export function isMockFunction(value: unknown): value is Mock {
  return typeof value === 'function' && '_isMockFunction' in value && value._isMockFunction === true;
}

function isConstructor(value: Mockable): boolean {
  try {
    construct(Object, [], value);
    return true;
  } catch {
    return false;
  }
}

/** Appends without `push`, which a test may be spying on. */
function add<T>(list: T[], item: T): void {
  list[list.length] = item;
}

function emptyHistory(): Omit<MockContext, 'lastCall'> {
  return { calls: [], contexts: [], instances: [], invocationCallOrder: [], results: [], settledResults: [] };
}

function copyStatics(mock: Mock, original: object): void {
  for (
    let from = original;
    from && from !== Function.prototype && from !== Object.prototype;
    from = Object.getPrototypeOf(from)
  ) {
    for (const key of Reflect.ownKeys(from)) {
      // The custom form of `promisify` would go round the mock.
      if (key in mock || key === promisify.custom) continue;
      Object.defineProperty(mock, key, Object.getOwnPropertyDescriptor(from, key) as PropertyDescriptor);
    }
  }
}

/** The function's own name, and the one in messages and snapshots. */
function namesFor(
  { names }: MockStyle,
  { name, original, implementation }: MockOptions,
): { own: string; shown: string } {
  if (names === 'plain') return { own: name ?? 'mockConstructor', shown: 'jest.fn()' };
  const known = name || original?.name;
  if (names === 'spied') return { own: known || 'Mock', shown: known || 'vi.fn()' };
  const own = known || implementation?.name || 'spy';
  return { own, shown: own };
}

export function createMock(options: MockOptions = {}): Mock {
  const { implementation: initial, original, restore, onConstruct } = options;
  const style = mockStyle();
  const names = namesFor(style, options);
  const history = Object.defineProperty(emptyHistory(), 'lastCall', {
    get: () => history.calls[history.calls.length - 1],
    enumerable: true,
  }) as MockContext;
  let name = names.shown;
  // In Jest, calling through is a spy's implementation, which a reset takes away.
  let lasting: Mockable | undefined = initial ?? (style.afterRestore === 'nothing' ? original : undefined);
  let once: Mockable[] = [];
  /** The prototype that instances inherit from on the implementation's behalf. */
  let adopted: unknown = Object.prototype;

  function build(self: object, implementation: Mockable, args: unknown[], target: Mockable): object {
    if (!isConstructor(implementation)) {
      onConstruct?.(self);
      return apply(implementation, self, args) as object;
    }
    const { prototype } = implementation;
    if (!original && prototype && prototype !== mock.prototype && Object.getPrototypeOf(mock.prototype) === adopted) {
      if (Reflect.setPrototypeOf(mock.prototype, prototype)) adopted = prototype;
    }
    const instance = construct(implementation, args, target) as object;
    onConstruct?.(instance);
    return instance;
  }

  const mock = function (this: object, ...args: unknown[]): unknown {
    const { calls, contexts, instances } = history;
    const index = calls.length;
    const result = { type: 'incomplete', value: undefined } as { type: string; value: unknown };
    const settled = { ...result };
    add(calls, args);
    add(contexts, this);
    add(instances, this);
    add(history.invocationCallOrder, ++state.calls);
    add(history.results, result as MockResult<unknown>);
    add(history.settledResults, settled as MockSettledResult<unknown>);
    const settle = (type: string, value: unknown): void => {
      settled.type = type;
      settled.value = value;
    };
    const implementation = (once.length > 0 ? once.shift() : undefined) ?? lasting ?? original ?? nothing;
    try {
      result.value = new.target
        ? build(this, implementation, args, new.target as unknown as Mockable)
        : apply(implementation, this, args);
    } catch (thrown) {
      result.type = 'throw';
      result.value = thrown;
      settle('rejected', thrown);
      throw thrown;
    }
    const { value } = result;
    result.type = 'return';
    if (new.target && value && typeof value === 'object' && (style.imitates || value instanceof new.target)) {
      contexts[index] = instances[index] = value;
    }
    if (!types.isPromise(value)) settle('fulfilled', value);
    else if (style.watchesPromises) {
      apply(then, value, [
        (late: unknown) => settle('fulfilled', late),
        (reason: unknown) => settle('rejected', reason),
      ]);
    }
    return value;
  } as unknown as Mock;

  const always = (implementation: Mockable | undefined): Mock => ((lasting = implementation), mock);
  const next = (implementation: Mockable): Mock => (add(once, implementation), mock);
  const throwing = (thrown: unknown) => (): never => {
    throw thrown;
  };
  function mockClear(): Mock {
    Object.assign(history, emptyHistory());
    return mock;
  }
  function mockReset(): Mock {
    once = [];
    lasting = style.afterReset === 'initial' ? initial : original && nothing;
    if (style.names !== 'any') name = names.shown;
    return mockClear();
  }
  function mockRestore(): void {
    mockReset();
    if (style.afterRestore === 'initial') lasting = initial;
    restore?.();
  }

  Object.assign(mock, {
    _isMockFunction: true,
    mock: history,
    getMockName: () => name,
    mockName: (given: string) => ((name = given || name), mock),
    getMockImplementation: () => (style.afterReset === 'initial' ? once[0] : undefined) ?? lasting,
    mockImplementation: always,
    mockImplementationOnce: next,
    withImplementation(implementation: Mockable, during: () => unknown) {
      const before = { lasting, once };
      const undo = (): Mock => (({ lasting, once } = before), mock);
      [lasting, once] = [implementation, []];
      let outcome: unknown;
      try {
        outcome = during();
      } finally {
        if (!types.isPromise(outcome)) undo();
      }
      return types.isPromise(outcome) ? outcome.finally(undo).then(() => mock) : mock;
    },
    mockReturnThis: () =>
      always(function (this: unknown) {
        return this;
      }),
    mockReturnValue: (value: unknown) => always(() => value),
    mockReturnValueOnce: (value: unknown) => next(() => value),
    mockResolvedValue: (value: unknown) => always(() => Promise.resolve(value)),
    mockResolvedValueOnce: (value: unknown) => next(() => Promise.resolve(value)),
    mockRejectedValue: (reason: unknown) => always(() => Promise.reject(reason)),
    mockRejectedValueOnce: (reason: unknown) => next(() => Promise.reject(reason)),
    mockThrow: (thrown: unknown) => always(throwing(thrown)),
    mockThrowOnce: (thrown: unknown) => next(throwing(thrown)),
    mockClear,
    mockReset,
    mockRestore,
    [Symbol.dispose]: mockRestore,
  });
  Object.defineProperties(mock, { name: { value: names.own }, length: { value: (initial ?? original)?.length ?? 0 } });
  if (original?.prototype) mock.prototype = original.prototype;
  const statics = original ?? (style.imitates ? initial : undefined);
  if (statics) copyStatics(mock, statics);
  state.mocks.add(mock);
  return mock;
}

export function fn<T extends Mockable = Procedure>(implementation?: T): Mock<T> {
  if (implementation !== undefined && implementation !== null && typeof implementation !== 'function') {
    throw new TypeError(`mock.fn takes a function or nothing, but got a value of type ${typeof implementation}`);
  }
  const reuse = mockStyle().imitates && isMockFunction(implementation);
  return (reuse ? implementation : createMock({ implementation })) as unknown as Mock<T>;
}
