import { beforeAll, describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

/** Test bodies that hold for either library. They run as two files, so the first one checks that a window is new. */
const EITHER = {
  'gives each file a new window': `
    expect([document.body.innerHTML, localStorage.length, window.leaked, document.body.leaked, 'fixed' in window])
      .toEqual(['', 0, undefined, undefined, false]);
    expect([document.body.style.leaked, customElements.get('x-leaked')]).toEqual([undefined, undefined]);
    document.body.innerHTML = '<p></p>';
    localStorage.setItem('a', 'b');
    window.leaked = HTMLElement.prototype.leaked = CSSStyleDeclaration.prototype.leaked = true;
    Object.defineProperty(window, 'fixed', { writable: true, value: 1 });
    customElements.define('x-leaked', class extends HTMLElement {});`,
  'makes the window the global object': `
    for (const same of [window, self, top, parent, document.defaultView]) expect(same === globalThis).toBe(true);`,
  'shows a spy on the window to bare calls': `
    const spy = mock.spyOn(window, 'getComputedStyle');
    getComputedStyle(document.body);
    expect(spy).toHaveBeenCalledTimes(1);
    spy.mockRestore();`,
  'calls listeners and handlers of the window': `
    const calls = [];
    addEventListener('resize', () => calls.push('listener'), { once: true });
    window.onresize = () => calls.push('handler');
    window.dispatchEvent(new Event('resize'));
    expect(calls).toEqual(['listener', 'handler']);`,
  'follows the history': `
    history.pushState({}, '', '/next?a=1');
    expect(location.href).toBe('http://localhost:3000/next?a=1');`,
  'takes a stand-in for the location': `
    const real = Object.getOwnPropertyDescriptor(window, 'location');
    window.location = { href: 'fake' };
    expect(location.href).toBe('fake');
    Object.defineProperty(window, 'location', real);`,
  'runs animation frames': 'expect(await new Promise(requestAnimationFrame)).toBeTypeOf("number");',
  'fakes timers and animation frames': `
    mock.useFakeTimers();
    const calls = [];
    window.setTimeout(() => calls.push('timer'), 1000);
    requestAnimationFrame(() => calls.push('frame'));
    mock.advanceTimersByTime(1000);
    mock.useRealTimers();
    expect(calls).toEqual(['frame', 'timer']);`,
  'takes one kind of signal for listeners and requests': `
    const controller = new AbortController();
    const listener = mock.fn();
    document.addEventListener('ping', listener, { signal: controller.signal });
    const request = new Request('http://localhost:3000/', { signal: controller.signal });
    document.dispatchEvent(new Event('ping'));
    controller.abort();
    document.dispatchEvent(new Event('ping'));
    expect([listener.mock.calls.length, request.signal.aborted]).toEqual([1, true]);`,
  "sends the window's forms, blobs and search parameters": `
    const form = new FormData();
    form.append('upload', new File(['contents'], 'a.txt'));
    const sent = (body) => new Request('http://localhost:3000/', { method: 'POST', body }).text();
    expect(await sent(form)).toMatch(/filename="a.txt"[^]*contents/);
    expect(await sent(new URLSearchParams({ a: '1' }))).toBe('a=1');
    expect(await new Response(new Blob(['blob'])).text()).toBe('blob');
    expect(URL.createObjectURL(new Blob(['blob']))).toMatch(/^blob:/);`,
  'still knows an undeclared name': 'expect(() => undeclared).toThrow(ReferenceError);',
  'has one realm': `
    expect(new TextEncoder().encode('a')).toBeInstanceOf(Uint8Array);
    expect(() => document.body.dispatchEvent(1)).toThrow(TypeError);`,
  'works with Testing Library, jest-dom and user-event': `
    document.body.innerHTML = '<label>Name <input></label><button>Go</button>';
    screen.getByRole('button').onclick = () => setTimeout(() => document.body.append('Done'), 5);
    await userEvent.type(screen.getByLabelText('Name'), 'Ada');
    await userEvent.click(screen.getByRole('button'));
    expect(screen.getByLabelText('Name')).toHaveValue('Ada');
    expect(await screen.findByText('Done')).toBeInTheDocument();`,
};

const JSDOM_ONLY = {
  'gives and takes the global object as the window of an event': `
    let seen;
    window.addEventListener('click', function (event) { seen = [this, event.currentTarget, event.view] }, { once: true });
    document.body.dispatchEvent(new MouseEvent('click', { view: window, bubbles: true }));
    expect(seen.map((value) => value === window)).toEqual([true, true, true]);
    expect(window instanceof Window && window instanceof EventTarget).toBe(true);`,
  "runs scripts and inline handlers among the test's globals": `
    window.report = mock.fn();
    const script = document.createElement('script');
    script.textContent = 'var declared = 5; report(declared)';
    document.head.append(script);
    document.body.innerHTML = '<button onclick="report(declared + 1)"></button>';
    document.querySelector('button').click();
    expect(report.mock.calls).toEqual([[5], [6]]);`,
  'leaves an error to a test that listens for it': `
    const listener = mock.fn((event) => event.preventDefault());
    window.addEventListener('error', listener);
    document.addEventListener('boom', () => { throw new Error('handled') });
    document.dispatchEvent(new Event('boom'));
    window.removeEventListener('error', listener);
    expect(listener.mock.calls[0][0].error.message).toBe('handled');`,
  "knows Node's DOMException": 'expect(AbortSignal.abort().reason).toBeInstanceOf(DOMException);',
};

const THROWING = `
  test('throws in a listener', () => {
    document.addEventListener('boom', () => { throw new Error('from a listener') });
    document.dispatchEvent(new Event('boom'));
  });`;

const NODE_FILE = `
  // @evergreen-environment node
  test('has no window', () => {
    expect([typeof window, typeof document, String(globalThis)]).toEqual(['undefined', 'undefined', '[object global]']);
    expect(new AbortController().signal).toBeInstanceOf(EventTarget);
  });`;

describe.each([
  ['jsdom', { ...EITHER, ...JSDOM_ONLY }],
  ['happy-dom', EITHER],
])('%s', (environment, bodies) => {
  let report;
  let pids;
  const resultsOf = (title) => report.tests.filter(({ titlePath }) => titlePath[0] === title);

  beforeAll(async () => {
    const tests = Object.entries(bodies).map(
      ([title, body]) => `test(${JSON.stringify(title)}, async () => {${body}\n});`,
    );
    const source = `import { mock } from 'evergreen-test';
      import '@testing-library/jest-dom';
      import { screen } from '@testing-library/dom';
      import userEvent from '@testing-library/user-event';
      import { appendFileSync } from 'node:fs';
      appendFileSync('pids', process.pid + ' ');
      ${tests.join('\n')}`;
    const sample = project({
      'evergreen.config.json': { environment, timeout: 60_000 },
      'a.test.js': source,
      'b.test.js': NODE_FILE,
      'c.test.js': source,
      'd.test.js': THROWING,
    });
    sample.link(environment, '@testing-library');
    ({ report } = await sample.run(['--workers', '1']));
    expect(report.errors).toEqual([]);
    pids = sample.read('pids').trim().split(' ');
  });

  it.each(Object.keys(bodies))('%s', (title) => {
    expect(resultsOf(title).map(({ status, errors }) => errors[0]?.message ?? status)).toEqual(['passed', 'passed']);
  });

  it('keeps the worker', () => expect(pids[1]).toBe(pids[0]));

  it('leaves nothing for a file that asks for node', () => {
    expect(resultsOf('has no window')).toMatchObject([{ status: 'passed' }]);
  });

  it('fails a test whose listener throws', () => {
    expect(resultsOf('throws in a listener')[0].errors[0].message).toContain('from a listener');
  });
});
