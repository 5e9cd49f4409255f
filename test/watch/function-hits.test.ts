import { expect, it } from 'evergreen-test';
import fc from 'fast-check';
import { project } from '../support/project.ts';

const { expression } = fc.letrec((tie) => {
  const around = (...templates) =>
    fc.tuple(fc.constantFrom(...templates), tie('expression')).map(([text, inner]) => text.replaceAll('#', inner));
  return {
    expression: fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      fc.constantFrom(
        '1',
        'x',
        '"s"',
        '`t${x}`',
        '-x',
        '[x]',
        '({ x })',
        '({ x }).x',
        '(x, 2)',
        '(x + 1) * 2',
        'x ? 1 : 2',
        'x ?? 3',
        '/r/',
      ),
      around(
        '(() => #)()',
        '(()=>#)()',
        '((y = () => #) => y())()',
        '(() => /* c */ (#))()',
        '(() =>\n  #)()',
        '(() => () => #)()()',
        '(() => ({ y }) => #)()({})',
        '(() => (({ y } = {}) => #)())()',
        '(() => ({ y() { return #; } }).y())()',
        '(function () { "use strict"; return [#, this]; })()',
        '(function () { "use strict"\n return [#, this]; })()',
        '(function(){return #})()',
        '(function () {})(#)',
        '[...(function* () { yield #; })()]',
        '({ get y() { return #; } }).y',
        'new (class extends Object { y = () => #; constructor() { super(); } })().y()',
        '(() => ({ x } = { x: # }))()',
      ),
    ),
  };
});

/** esbuild notes that some calls are pure, and brackets them, which a marker keeps it from doing. */
function resultsOf({ file, output }) {
  return JSON.parse(file.endsWith('.ts') ? output.replace(/\/\* @__PURE__ \*\/ |[()]/g, '') : output);
}

it('changes neither what a function gives nor its text, in JavaScript or TypeScript', async () => {
  const functions = fc.sample(expression, { seed: 1, numRuns: 150 }).map((text) => `(x) => ${text}`);
  const source = `
    const functions = [${functions.join(',\n')}];
    const revived = functions.map((fn) => new Function('return ' + fn)());
    it('prints', () => console.log(JSON.stringify([functions, revived].flat().map((fn) => [fn(5), String(fn), fn.length]))));
  `;
  const sample = project({ 'a.test.js': Buffer.from(source), 'b.test.ts': Buffer.from(source) });
  const outputs = async (...args) => (await sample.run(['--workers', '1', ...args])).report.tests.map(resultsOf);
  const plain = await outputs();
  expect(plain.map((results) => results.length)).toEqual([300, 300]);
  expect(await outputs('--affected')).toEqual(plain);
});

it('leaves a function able to run where there is no recording', async () => {
  const sample = project({
    'a.test.ts': `
      import vm from 'node:vm';
      it('runs elsewhere', () => {
        // Another realm's toString shows the marker.
        const text = vm.runInNewContext('Function.prototype.toString.call(fn)', { fn: (a: number) => a + 1 });
        expect(text).toContain('typeof');
        expect(vm.runInNewContext(\`(\${text})(1)\`)).toBe(2);
        expect(String(Function.prototype.toString)).toContain('[native code]');
      });
    `,
  });
  expect((await sample.run(['--affected'])).statuses).toEqual({ 'runs elsewhere': 'passed' });
});
