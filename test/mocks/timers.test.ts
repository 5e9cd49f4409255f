import fs from 'node:fs';
import { setTimeout as nodeTimeout } from 'node:timers';
import timerPromises, { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, it, mock } from 'evergreen-test';
import { project } from '../support/project.ts';

afterEach(() => {
  mock.useRealTimers();
});

describe('fake timers', () => {
  it('fire only as time is moved, and move the date with them', () => {
    mock.useFakeTimers({ now: 1000 });
    const fired = [];
    for (const ms of [10, 20, 20, 30]) setTimeout(() => fired.push(Date.now()), ms);
    mock.advanceTimersByTime(15);
    expect([fired, mock.getTimerCount()]).toEqual([[1010], 3]);
    mock.advanceTimersToNextTimer();
    expect(fired).toEqual([1010, 1020, 1020]);
    mock.clearAllTimers();
    expect(mock.getTimerCount()).toBe(0);
  });

  it('cover node:timers and its promises', async () => {
    mock.useFakeTimers();
    const fired = mock.fn();
    nodeTimeout(fired, 3_600_000);
    void sleep(3_600_000)
      .then(() => sleep(1))
      .then(fired);
    await mock.runAllTimersAsync();
    expect(fired).toHaveBeenCalledTimes(2);
  });

  it('give real time back to a module that kept a fake', async () => {
    mock.useFakeTimers();
    const kept = timerPromises.setTimeout;
    mock.useRealTimers();
    expect(await kept(1, 'woke')).toBe('woke');
  });

  it("leave Node's own streams running when nextTick is faked", async () => {
    mock.useFakeTimers({ toFake: ['nextTick'] });
    const tick = mock.fn();
    process.nextTick(tick);
    expect(await fs.createReadStream(__filename, { end: 5, encoding: 'utf8' }).toArray()).toEqual(['import']);
    expect(tick).not.toHaveBeenCalled();
    mock.runAllTicks();
    expect(tick).toHaveBeenCalled();
  });

  it('leave a dependency the real setImmediate of node:timers', async () => {
    const { statuses } = await project({
      'node_modules/yields/index.js':
        "module.exports = () => new Promise((done) => require('timers').setImmediate(done));",
      'a.test.js': `
        import { mock } from 'evergreen-test';
        import yields from 'yields';
        it('yields', () => (mock.useFakeTimers(), yields()));
      `,
    }).run();
    expect(statuses).toEqual({ yields: 'passed' });
  });

  it('spare what they are told to', () => {
    const RealDate = Date;
    mock.useFakeTimers({ doNotFake: ['Date'] });
    expect([Date === RealDate, 'clock' in setTimeout]).toEqual([true, true]);
  });

  it('stop an endless series of timers', () => {
    mock.useFakeTimers({ loopLimit: 5 });
    setInterval(() => {}, 1);
    expect(() => mock.runAllTimers()).toThrow('5 timers');
  });

  it("are mock functions in Jest's legacy mode", () => {
    const real = setTimeout;
    mock.useFakeTimers({ legacyFakeTimers: true });
    setTimeout(() => {}, 7);
    expect(setTimeout).toHaveBeenLastCalledWith(expect.any(Function), 7);
    mock.useRealTimers();
    expect(setTimeout).toBe(real);
  });

  it('must be on before time is moved', () => {
    expect(() => mock.runAllTimers()).toThrow('Call useFakeTimers() first');
  });
});

it('fakes only the date when setSystemTime is called alone', async () => {
  mock.setSystemTime('2001-02-03T00:00:00Z');
  await sleep(1);
  expect([new Date().toISOString(), mock.isFakeTimers()]).toEqual(['2001-02-03T00:00:00.000Z', false]);
  expect(mock.getRealSystemTime()).toBeGreaterThan(Date.now());
  mock.useRealTimers();
  expect(mock.getMockedSystemTime()).toBeNull();
});

describe('waiting', () => {
  it('moves fake time until the callback stops throwing', async () => {
    mock.useFakeTimers();
    let state = 'busy';
    setTimeout(() => (state = 'done'), 3);
    expect(await mock.waitFor(() => (expect(state).toBe('done'), 1), { interval: 1, timeout: 30_000 })).toBe(1);
  });

  it('gives up with the last error, or on a callback that never settles', async () => {
    await expect(mock.waitFor(() => JSON.parse(''), 5)).rejects.toThrow(SyntaxError);
    await expect(mock.waitFor(() => new Promise(() => {}), 5)).rejects.toThrow('Timed out');
  });

  it('waits for a truthy value, but not past a throw', async () => {
    let tries = 0;
    expect(await mock.waitUntil(() => ++tries > 2 && tries, { interval: 1, timeout: 30_000 })).toBe(3);
    await expect(mock.waitUntil(() => JSON.parse(''), 3_600_000)).rejects.toThrow(SyntaxError);
    await expect(mock.waitUntil(() => false, 5)).rejects.toThrow('Timed out');
  });
});
