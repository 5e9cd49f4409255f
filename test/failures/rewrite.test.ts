import vm from 'node:vm';
import { describe, expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { restoreMessage } from '../../src/failures/restore-message.ts';
import { RECORDER } from '../../src/failures/site.ts';
import { rewritten } from './rewritten.ts';

const LEAVES = [
  ['0', '1', '-1', "''", "'a'", 'null', 'undefined', 'true', '/a/', '`t`', 'n', 'list', 'box', 'nothing', 'this'],
  ['n++', 'n += 2', 'box.counted', 'box.self', 'box.missing', 'this.#secret', '#secret in this', 'super.base()'],
  ['typeof undeclared', 'typeof (undeclared)', 'undeclared', 'delete box.spare', 'list.pop()', 'arguments.length'],
  ["eval('n')", '{ n, list }', '{ __proto__ }', '{ f() {}, g: () => 1 }.g.name', '(() => n)', '(class {})'],
].flat();

/** `$` stands for an expression in brackets and `@` for one with none. */
const FORMS = [
  ['$ && $', '$ || $', '$ ?? $', '$ ? $ : $', '$ === $', '$ != $', '$ < $', '$ + $', '!$', 'typeof $', 'void $'],
  ['note(@)', 'note(@, @,)', 'note(...$)', 'box.method(@)', '(box.method)(@)', '(0, box.method)(@)', 'box[@]'],
  ['$.self', '$?.self', '$?.self.counted', '$?.method(@).self', '$.method?.(@)', '($?.self).counted', '$?.[@]'],
  ['$.method(@)', 'box.method`a${@}`', '`a${@}b`', '[@, , @]', '[...$]', '{ a: @, [@]: @, ...$ }', 'new Box(@)'],
  ['await $', 'yield $', '@, @', 'n = $', 'maker(@)(@)', 'box.absent(@)', '$\n  .self /* why */\n  .method(@)'],
  ['(() => assert(@))()', '((assert) => assert(@))(note)', '(() => { expect(@).toBe(@) })()', 'assert(@)'],
  ['list.every((item) => $)', 'list.some((item)=>{return note(item, @)})', 'list.every(item=>assert(@))'],
].flat();

const STATEMENTS = [
  ['assert(@);', 'assert(@, @)\n', 'assert.equal(@, @);', 'expect(@).toBe(@);', 'expect.soft(@).not.toBe(@)\n'],
  ['await expect(@).resolves.toBe(@);', 'return assert(@);', 'if (note(@)) assert(@); else assert(@);'],
  ['note(assert(@), @);', '$ && assert(@);', 'const kept = expect.soft(@).toBe(@); note(kept);', 'assert(...$);'],
  ['for (const item of [1, 2]) assert(item && $);', 'if (assert(@)) note(1);', 'note((()=>assert(@))());'],
].flat();

function filled(templates, expression) {
  return fc
    .tuple(fc.constantFrom(...templates), fc.array(expression, { minLength: 5, maxLength: 5 }))
    .map(([template, parts]) => {
      const left = [...parts];
      return template.replace(/\$(?!\{)|@/g, (mark) => {
        const part = left.pop();
        return mark === '$' || /^yield|, /.test(part) ? `(${part})` : part;
      });
    });
}

const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...LEAVES),
    filled(FORMS, tie('expression')),
    filled(FORMS, tie('expression')),
  ),
}));

const program = (statement) => `
  const see = (value) => typeof value === 'function' ? 'function ' + value.name
    : Object(value) === value ? 'object ' + Object.keys(value) : typeof value + ' ' + value;
  const note = (...args) => (log.push(args.map(see).join()), args[0]);
  const maker = () => note;
  class Box {
    spare = 1;
    constructor(...args) { note('new', ...args); }
    get counted() { return note(log.length); }
    get self() { note('self'); return this; }
    method(...args) { note(this, ...args); return this; }
    base() { return note(this); }
  }
  class Subject extends Box {
    #secret = 7;
    async *run() {
      let n = 0, list = [1, 2], box = new Box(), nothing, __proto__ = list;
      try { ${statement} } finally { note(n, list); }
    }
  }
  Object.assign(world, { note });
  return new Subject().run();`;

/** Everything that the program did, in order, and how it ended. */
async function behaviour(source) {
  const log = [];
  const world = {};
  const assert = (...args) => {
    if (!world.note(...args)) throw new RangeError('failed');
  };
  assert.equal = (...args) => world.note(...args);
  const matchers = { toBe: (...args) => world.note(...args) };
  const expectation = (...args) => (world.note(...args), { ...matchers, not: matchers, resolves: matchers });
  const recorder = {
    offer() {},
    failed: (error, ...recordings) =>
      recordings.forEach((values) => values && restoreMessage(error, JSON.parse(values[0]))),
  };
  const given = { [RECORDER]: recorder, log, world, assert, expect: Object.assign(expectation, { soft: expectation }) };
  try {
    const steps = new Function(...Object.keys(given), `'use strict';${source}`)(...Object.values(given));
    for (let step = await steps.next(); !step.done; step = await steps.next(log.length)) world.note(step.value);
  } catch (error) {
    log.push(`${error.name}: ${error.message}`);
  }
  return log;
}

function isValid(source) {
  try {
    return Boolean(new Function(`'use strict';${source}`));
  } catch {
    return false;
  }
}

describe('the rewrite of assertions', () => {
  it('changes nothing that generated programs can observe', async () => {
    let changed = 0;
    const property = fc.asyncProperty(filled(STATEMENTS, expression), async (statement) => {
      const source = program(statement);
      fc.pre(isValid(source));
      const output = rewritten(`function wrapper() {${source}}`).slice('function wrapper() {'.length, -1);
      if (output !== source) changed++;
      expect(output.split('\n')).toHaveLength(source.split('\n').length);
      expect(await behaviour(output)).toEqual(await behaviour(source));
    });
    await fc.assert(property, {
      includeErrorInReport: true,
      seed: Number(process.env.SEED ?? 2024),
      numRuns: Number(process.env.RUNS ?? 300),
    });
    expect(changed).toBeGreaterThan(200);
  });

  it.each([{}, { locals: true }, { locals: true, record: true }])(
    'leaves a function able to run where Evergreen is not, with %j',
    (settings) => {
      const source = `it('a', (list)=>assert(list.at(0) === 1)); it('b', function (list) { 'use strict'; assert(list.at(0)) })`;
      const sent = [];
      new Function('it', rewritten(source, settings))((_, work) => sent.push(String(work)));
      const elsewhere = { assert: (condition) => condition || elsewhere.failed++, failed: 0 };
      for (const text of sent) vm.runInNewContext(`(${text})([0])`, elsewhere);
      expect(elsewhere.failed).toBe(2);
      expect(() => vm.runInNewContext(`(${sent[0]})([0])`, {})).toThrow('assert is not defined');
    },
  );

  it.each([
    'function f(assert) { assert(g()); }',
    'const assert = (x) => x; assert(g());',
    '{ assert(g()); function assert() {} }',
    "import { check } from './mine.js'; import 'evergreen-test'; check(g());",
    'expect(value).toBe(1);',
    'expect(value).toMatchInlineSnapshot(`${g()}`);',
  ])('leaves alone: %s', (source) => {
    expect(rewritten(source)).toBe(source);
  });

  it('leaves dependencies alone', () => {
    expect(rewritten('assert(g());', {}, '/project/node_modules/a/index.js')).toBe('assert(g());');
  });

  it('keeps whole the dotted names that `define` may replace', () => {
    const output = rewritten('assert(process.env.MODE === import.meta.env.MODE);');
    expect(output).toContain('=process.env.MODE)');
    expect(output).toContain('=import.meta.env.MODE)');
  });
});
