// Random trees, run by the executor alone, against what its rules promise.
import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { RULES } from '../../src/protocol/dialects.ts';
import { nameNodes } from '../../src/tree/collect.ts';
import { execute } from '../../src/tree/execute.ts';
import { createFixtureStore } from '../../src/tree/fixtures.ts';
import { createScope, nodesIn, scopesOf, testsIn } from '../../src/tree/nodes.ts';
import { arrange } from '../../src/tree/plan.ts';

const action = fc.record({ ticks: fc.nat(3), fails: fc.nat(9).map((n) => n === 0) });
const { scope: scopeShape } = fc.letrec((tie) => ({
  scope: fc.record({
    hooks: fc.record({ beforeAll: action, beforeEach: action, afterEach: action, afterAll: action }),
    options: fc.constantFrom({}, {}, { flow: true }, { concurrent: true }, { max: 1 }, { max: 2 }, { max: 3 }),
    children: fc.array(fc.oneof({ maxDepth: 3 }, action, action, tie('scope')), { minLength: 1, maxLength: 4 }),
  }),
}));
const concurrency = fc.record({
  level: fc.constantFrom('file', 'describe', 'test'),
  max: fc.integer({ min: 1, max: 4 }),
});

async function runTree(shape, settings, seed) {
  const log = [];
  const outcomes = new Map();
  const actions = new Map();
  let titles = 0;
  let caller;
  const callable = (what, owner, { ticks, fails }) => ({
    site: {},
    async fn() {
      const entry = { what, owner, subject: caller, fails, start: log.length };
      log.push(entry);
      for (let tick = 0; tick < ticks; tick++) await new Promise(setImmediate);
      entry.end = log.push({}) - 1;
      if (fails) throw new Error(what);
    },
  });
  const grow = (parent, { hooks, options, children }) => {
    const own = options.max ? { concurrent: true, limit: { max: options.max } } : { ...options };
    const scope = createScope('describe', parent, { title: `d${titles++}`, options: own });
    actions.set(scope, hooks);
    for (const name in hooks) scope.hooks[name].push(callable(name, scope, hooks[name]));
    for (const child of children) {
      if (child.children) grow(scope, child);
      else {
        const title = `t${titles++}`;
        const test = { kind: 'test', parent: scope, title, titlePath: [title], options: {}, site: {} };
        scope.children.push(Object.assign(test, { body: callable('body', test, child) }));
      }
    }
  };
  const root = createScope('root', null);
  const file = createScope('file', root);
  grow(file, shape);
  nameNodes(file, 'f');
  const tests = testsIn(file);
  arrange(file, { keep: new Set(tests), first: new Set(), seed, childOrder: 'source' });
  const ignore = () => {};
  await execute(root, {
    rules: RULES.evergreen,
    settings: { timeout: 0, hookTimeout: 0, retry: 0, concurrency: settings },
    plugins: [],
    workerFixtures: createFixtureStore(),
    stopped: () => false,
    describe: (error) => ({ message: error.message }),
    calling: (node) => (caller = node),
    testEnded: (test, outcome) => outcomes.set(test, [...(outcomes.get(test) ?? []), outcome.status]),
    ...Object.fromEntries(
      ['beforeAttempt', 'afterBody', 'watchHook', 'hooksEnded', 'enterFile', 'leaveFile', 'scopeFailed'].map((k) => [
        k,
        ignore,
      ]),
    ),
  });
  return { file, tests, outcomes, actions, calls: log.filter((entry) => entry.what) };
}

function checkTest(test, { calls, outcomes, actions }) {
  const scopes = scopesOf(test).slice(2);
  const own = calls.filter(({ subject }) => subject === test);
  const [status, ...more] = outcomes.get(test);
  expect(more).toEqual([]);
  if (own.length === 0) {
    const because = status === 'error' ? (scope) => actions.get(scope).beforeAll.fails : (scope) => scope.options.flow;
    expect(scopes.some(because)).toBe(true);
    return;
  }
  const broken = scopes.findIndex((scope) => actions.get(scope).beforeEach.fails);
  const entered = broken < 0 ? scopes : scopes.slice(0, broken + 1);
  expect(own.map(({ what, owner }) => `${what} ${owner.title}`)).toEqual([
    ...entered.map(({ title }) => `beforeEach ${title}`),
    ...(broken < 0 ? [`body ${test.title}`] : []),
    ...entered.toReversed().map(({ title }) => `afterEach ${title}`),
  ]);
  expect(own.every((call, index) => index === 0 || own[index - 1].end < call.start)).toBe(true);
  const failed = own.filter(({ fails }) => fails).map(({ what }) => what);
  expect(status).toBe(failed.includes('body') ? 'failed' : failed.length > 0 ? 'error' : 'passed');
}

function spansOf(tests, calls) {
  const own = tests.map((test) => calls.filter(({ subject }) => subject === test)).filter((list) => list.length > 0);
  return own.map((list) => ({ start: list[0].start, end: list.at(-1).end }));
}

const peak = (spans) =>
  Math.max(0, ...spans.map(({ start }) => spans.filter((s) => s.start <= start && start < s.end).length));

function checkScope(scope, { calls, tests }) {
  const inside = new Set(nodesIn(scope));
  const all = calls.filter(({ subject }) => inside.has(subject));
  const own = all.filter(({ subject }) => subject === scope);
  expect(own.map(({ what }) => what)).toEqual(all.length > 0 ? ['beforeAll', 'afterAll'] : []);
  const between = all.filter((call) => !own.includes(call));
  expect(between.every(({ start, end }) => own[0].end < start && end < own[1].start)).toBe(true);
  const spans = spansOf(
    tests.filter((test) => inside.has(test)),
    calls,
  );
  expect(peak(spans)).toBeLessThanOrEqual(scope.options.flow ? 1 : (scope.options.limit?.max ?? Infinity));
  if (scope.options.flow) expect(spans).toEqual(spans.toSorted((one, other) => one.start - other.start));
}

it('keeps the hook order, runs beforeAll and afterAll exactly once, and holds every limit', async () => {
  const peaks = new Set();
  const property = fc.asyncProperty(scopeShape, concurrency, fc.option(fc.nat()), async (shape, settings, seed) => {
    const run = await runTree(shape, settings, seed);
    for (const test of run.tests) checkTest(test, run);
    for (const node of nodesIn(run.file)) if (node.kind === 'describe') checkScope(node, run);
    const highest = peak(spansOf(run.tests, run.calls));
    if (settings.level !== 'file') expect(highest).toBeLessThanOrEqual(settings.max);
    peaks.add(highest);
  });
  await fc.assert(property, { seed: 20_261, numRuns: 300 });
  expect([...peaks]).toEqual(expect.arrayContaining([1, 2, 3, 4]));
});
