import { promisify } from 'node:util';
import { afterEach, describe, expect, it, mock } from 'evergreen-test';
import { project } from '../support/project.ts';

afterEach(() => {
  mock.restoreAllMocks();
});

describe('mock.fn', () => {
  it('records arguments, this and results in the order of the calls', async () => {
    const factorial = mock.fn((n) => (n > 1 ? n * factorial(n - 1) : 1));
    const self = { factorial };
    self.factorial(2);
    expect(factorial.mock).toMatchObject({
      calls: [[2], [1]],
      lastCall: [1],
      contexts: [self, undefined],
      results: [
        { type: 'return', value: 2 },
        { type: 'return', value: 1 },
      ],
    });
  });

  it('uses one-time behaviours first, and records throws and rejections', async () => {
    const fake = mock.fn().mockReturnValue('always').mockThrowOnce('thrown').mockRejectedValueOnce('rejected');
    expect(fake).toThrow('thrown');
    await expect(fake()).rejects.toBe('rejected');
    expect(fake()).toBe('always');
    expect(fake.mock.results.map(({ type }) => type)).toEqual(['throw', 'return', 'return']);
    expect(fake.mock.settledResults.map(({ type }) => type)).toEqual(['rejected', 'rejected', 'fulfilled']);
  });

  it('forgets calls when cleared, and behaviour too when reset', () => {
    const fake = mock.fn(() => 'first').mockReturnValue('second');
    fake();
    expect(fake.mockClear().mock.calls).toEqual([]);
    expect(fake()).toBe('second');
    expect(fake.mockReset()()).toBe('first');
  });

  it('takes back a temporary implementation, also after a throw', async () => {
    const fake = mock.fn(() => 'usual');
    await fake.withImplementation(
      () => 'other',
      async () => expect(await fake()).toBe('other'),
    );
    expect(() =>
      fake.withImplementation(
        () => 'other',
        () => JSON.parse(''),
      ),
    ).toThrow(SyntaxError);
    expect(fake()).toBe('usual');
  });

  it('can be constructed, with a class or an arrow function behind it', () => {
    class Real {
      greet() {
        return 'hello';
      }
    }
    const Fake = mock.fn(Real);
    const made = new Fake();
    expect([made.greet(), made instanceof Fake, Fake.mock.instances[0] === made]).toEqual(['hello', true, true]);
    expect(new (mock.fn(() => ({ a: 1 })))()).toEqual({ a: 1 });
  });
});

describe('mock.spyOn', () => {
  it('calls through, and leaves no trace of itself on an inheriting object', () => {
    const list = [3];
    const spy = mock.spyOn(list, 'join');
    expect(list.join()).toBe('3');
    expect(spy).toHaveBeenCalledOnce();
    spy.mockRestore();
    expect(Object.hasOwn(list, 'join')).toBe(false);
  });

  it('replaces getters, setters and the reading of plain values', () => {
    const box = { set size(_) {}, plain: 1 };
    const setter = mock.spyOn(box, 'size', 'set');
    mock.spyOn(box, 'size', 'get').mockReturnValue(7);
    mock.spyOn(box, 'plain', 'get').mockReturnValue(8);
    box.size = 2;
    expect([box.size, box.plain, setter.mock.calls]).toEqual([7, 8, [[2]]]);
    mock.restoreAllMocks();
    expect([box.size, box.plain]).toEqual([undefined, 1]);
  });

  it("keeps a class's statics and instances", () => {
    const before = new Date(0);
    mock.spyOn(globalThis, 'Date');
    expect([new Date(5).getTime(), typeof Date.now(), before instanceof Date]).toEqual([5, 'number', true]);
  });

  it('is not bypassed by promisify', async () => {
    const api = { load: Object.assign((done) => done(null, 'callback'), { [promisify.custom]: async () => 'custom' }) };
    mock.spyOn(api, 'load');
    expect(await promisify(api.load)()).toBe('callback');
  });

  it('can watch a method that mocks might use themselves', () => {
    const push = mock.spyOn(Array.prototype, 'push');
    [].push(1);
    const { calls } = push.mock;
    push.mockRestore();
    expect(calls).toEqual([[1]]);
  });

  it('ends with the scope of a using declaration', () => {
    const api = { get: () => 1 };
    {
      using spy = mock.spyOn(api, 'get');
      spy.mockReturnValue(2);
    }
    expect(api.get()).toBe(1);
  });

  it('says why it cannot replace something', () => {
    expect(() => mock.spyOn({}, 'a')).toThrow('no such property');
    expect(() => mock.spyOn({ a: 1 }, 'a')).toThrow('not a function');
    expect(() => mock.spyOn(Object.freeze({ a() {} }), 'a')).toThrow('frozen');
    expect(() => mock.spyOn(undefined, 'a')).toThrow('needs an object');
  });
});

it('restores a property that was replaced twice to its first value', () => {
  const config = { port: 1 };
  mock.replaceProperty(config, 'port', 2);
  mock.replaceProperty(config, 'port', 3).replaceValue(4);
  expect(config.port).toBe(4);
  mock.restoreAllMocks();
  expect(config.port).toBe(1);
});

it('stubs and unstubs variables and globals', () => {
  const { PATH } = process.env;
  mock.stubEnv('PATH', undefined).stubEnv('STUBBED', 'a').stubEnv('STUBBED', 'b').stubGlobal('stubbed', 1);
  expect([process.env.PATH, process.env.STUBBED, globalThis.stubbed]).toEqual([undefined, 'b', 1]);
  mock.unstubAllEnvs().unstubAllGlobals();
  expect([process.env.PATH, 'STUBBED' in process.env, 'stubbed' in globalThis]).toEqual([PATH, false, false]);
});

it('lets a spy on an export be seen by its importers, applies setConfig, and undoes all between files', async () => {
  const test = `
    import * as clock from './clock.js';
    import { stamp } from './stamp.js';
    import { mock } from 'evergreen-test';
    it('starts clean', () => {
      expect([mock.isFakeTimers(), mock.isMockFunction(Math.random), process.env.LEFT]).toEqual([false, false, undefined]);
      expect(mock.added).toBeUndefined();
      mock.added = true;
      const fake = mock.fn();
      fake();
      expect(fake.mock.invocationCallOrder).toEqual([1]);
    });
    it('spies', () => {
      mock.spyOn(clock, 'now').mockReturnValue(2);
      expect(stamp()).toBe('at 2');
      mock.setConfig({ restoreMocks: true, maxConcurrency: 1 });
    });
    it('is restored', () => {
      expect(stamp()).toBe('at 1');
      mock.useFakeTimers().stubEnv('LEFT', 'over').spyOn(Math, 'random');
    });
  `;
  const { report } = await project({
    'clock.js': 'export const now = () => 1;',
    'barrel.js': "export { now } from './clock.js';",
    'stamp.js': "import { now } from './barrel.js'; export const stamp = () => 'at ' + now();",
    'a.test.js': test,
    'b.test.js': test,
  }).run(['--workers', '1']);
  expect(report.tests.map(({ status, errors }) => [status, errors])).toEqual(Array(6).fill(['passed', []]));
  expect(report.warnings[0].message).toContain('setConfig cannot change maxConcurrency');
});
