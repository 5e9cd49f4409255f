import { beforeAll, describe, expect, it } from 'evergreen-test';
import { dedent, project } from '../support/project.ts';

const listings = (failure) =>
  failure.frames
    .filter((frame) => frame.origin === 'user')
    .map((frame) => frame.listing.map((line) => `${line.failing ? '>' : ' '} ${line.text}`).join('\n'));

const text = (failure) => failure.explanation.map((line) => line.text).join('\n');

describe('the report of a failure', () => {
  let run;
  const failure = (title) => run.tests[title].errors[0];

  beforeAll(async () => {
    run = await project({
      'src/my (old) cart.ts': `
        export class Cart {
          constructor(private lines: { sku: string; cents: number; count: number }[]) {}
          summary(coupon: string) {
            return { items: this.lines[0].count, cents: 900 };
          }
          pay(): void {
            const total = 900;
            if (total > 0) {
              throw new Error('no card');
            }
          }
        }
      `,
      'a.test.ts': `
        import { assert, check } from 'evergreen-test';
        import { Cart } from './src/my (old) cart.ts';
        describe('cart', () => {
          it('totals a discounted order', () => {
            const cart = new Cart([{ sku: 'tea', cents: 450, count: 2 }]);
            expect(cart.summary('SAVE10')).toEqual({ items: 2, cents: 810 });
          });
        });
        it('calls', () => {
          new Cart([]).pay();
          console.log('not reached');
        });
        it('spans lines', () => {
          expect([1]).toEqual([
            2,
          ]);
        });
        it('loops', () => {
          [1].forEach((n) => {
            assert(n === 2);
            console.log('not reached');
          });
        });
        it('loops on a line', () => {
          [1].forEach((n) => assert(n === 2));
        });
        it('is long', () => {
          ${Array.from({ length: 60 }, (_, n) => `const n${n} = ${n};`).join('\n          ')}
          assert(n0);
        });
        function ping(n: number): void {
          if (n === 0) throw new Error('bottom');
          pong(n);
        }
        function pong(n: number): void {
          ping(n - 1);
        }
        it('recurses', () => ping(15));
        it('overflows', () => {
          const down = (n: number): void => assert(down(n + 1));
          down(0);
        });
        it('has causes', () => {
          throw new Error('outer', { cause: new AggregateError([new TypeError('one'), 'two'], 'both') });
        });
        it('quotes a stack', () => {
          throw new Error('saw\\n    at elsewhere (/other/file.js:1:1)');
        });
        it('throws no error', () => {
          throw 1;
        });
        it('checks twice', () => {
          check(false);
          check(0);
        });
        it('differs everywhere', () => {
          const rows = (name) => Array.from({ length: 50_000 }, (_, id) => ({ id, name: name + id }));
          expect(rows('a')).toEqual(rows('b'));
        });
        it('says too much', () => {
          throw new Error(('x'.repeat(5000) + '\\n').repeat(1000));
        });
        it('differs deep down', () => {
          const chain = (end) => Array.from({ length: 500 }).reduce((next) => ({ next }), end);
          expect(chain(1)).toEqual(chain(2));
        });
        const wait = (value) => new Promise((resolve) => setTimeout(resolve, 10 - value, value));
        it.concurrent.each([1, 2, 3])('shares a line %i', async (n) => {
          check(-n === (await wait(n)));
        });
      `,
    }).run();
  });

  it('is laid out as the docs show it', () => {
    expect(run.stdout).toContain(
      dedent(`
              it('totals a discounted order', () => {
                const cart = new Cart([{ sku: 'tea', cents: 450, count: 2 }]);
        >       expect(cart.summary('SAVE10')).toEqual({ items: 2, cents: 810 });
        E       expected { items: 2, cents: 900 } to equal { items: 2, cents: 810 }
        E        +  where { items: 2, cents: 900 } = cart.summary('SAVE10')
        E
        E         {
        E           items: 2,
        E       -   cents: 810,
        E       +   cents: 900,
        E         }

        a.test.ts:6: AssertionError
      `),
    );
  });

  it('lists each function down to its failing statement, outermost first', () => {
    expect(listings(failure('calls'))).toEqual([
      "  it('calls', () => {\n>   new Cart([]).pay();",
      "    pay(): void {\n      const total = 900;\n      if (total > 0) {\n>       throw new Error('no card');",
    ]);
    expect(failure('calls').location).toEqual({ file: 'src/my (old) cart.ts', line: 9, column: 13 });
  });

  it('marks every line of a statement, but not the body of a callback', () => {
    expect(listings(failure('spans lines'))).toEqual([
      "  it('spans lines', () => {\n>   expect([1]).toEqual([\n>     2,\n>   ]);",
    ]);
    expect(listings(failure('loops'))[0]).toBe("  it('loops', () => {\n>   [1].forEach((n) => {");
  });

  it('lists a line once when a callback on it fails', () => {
    expect(listings(failure('loops on a line'))).toHaveLength(1);
  });

  it('cuts a long function in the middle', () => {
    const lines = listings(failure('is long'))[0].split('\n');
    expect(lines).toHaveLength(20);
    expect([lines[0], lines[3], lines[19]]).toEqual(["  it('is long', () => {", '    ... 43 lines', '>   assert(n0);']);
  });

  it('folds recursion', () => {
    const frames = failure('recurses').frames.filter((frame) => frame.origin === 'user');
    expect(frames.map((frame) => frame.folded)).toEqual([undefined, undefined, 28, undefined]);
    expect(failure('overflows').name).toBe('RangeError');
    expect(listings(failure('overflows')).length).toBeLessThan(4);
  });

  it('follows causes and the members of an AggregateError', () => {
    expect(failure('has causes').cause.members.map(text)).toEqual(['TypeError: one', "Thrown: 'two'"]);
  });

  it('does not take a stack in the message for frames', () => {
    expect(listings(failure('quotes a stack'))).toHaveLength(1);
  });

  it('places a value with no stack at its test', () => {
    expect(listings(failure('throws no error'))).toEqual(["> it('throws no error', () => {"]);
  });

  it('gives each soft failure its own line', () => {
    const [first, second] = run.tests['checks twice'].errors.map((error) => error.location.line);
    expect(second).toBe(first + 1);
  });

  it('cuts what is too long, and says so', () => {
    expect(text(failure('differs everywhere'))).toContain('... the diff is cut at 50 lines; -vv shows more');
    expect(failure('differs everywhere').explanation.length).toBeLessThan(60);
    expect(text(failure('says too much'))).toContain('... 950 more lines');
    expect(JSON.stringify(failure('says too much')).length).toBeLessThan(100_000);
    expect(text(failure('differs deep down'))).toMatch(/\(492 more levels\) [.a-z]+: expected 2, received 1$/);
  });

  it('keeps apart the values of concurrent tests', () => {
    expect([1, 2, 3].map((n) => failure(`shares a line ${n}`).message)).toEqual([
      'check -1 === 1',
      'check -2 === 2',
      'check -3 === 3',
    ]);
  });
});

describe('-l', () => {
  let tests;
  const locals = (title) => tests[title].errors[0].locals.map(({ name, value }) => `${name} = ${value}`);

  beforeAll(async () => {
    const result = await project({
      'a.test.ts': `
        const done = 'outer';
        function explode(inner: number) {
          throw new Error('boom');
        }
        it('any exception', async () => {
          const done = { n: 1 };
          let count = 0;
          count++;
          await null;
          try {
            explode(5);
          } finally {
            done.n = count = 9;
          }
          const unreached = 1;
        });
        it.each([[[1, 2]]])('loop', (list) => {
          for (const item of list) expect(item).toBe(1);
        });
        it('callback', () => {
          const limit = 1;
          [1, 2].forEach((n) => expect(n + 0).toBe(limit));
        });
        function byName() {
          var tries = 1;
          try { throw 'no'; } catch {}
          function tries2() {}
          tries++;
          throw 'no';
        }
        it('primitive', byName);
      `,
    }).run(['-l']);
    tests = result.tests;
  });

  it('lists the variables of the test as they were at the throw, by their own names', () => {
    expect(locals('any exception')).toEqual(['done = { n: 1 }', 'count = 1']);
  });

  it('includes those of the loop or the callback that failed', () => {
    expect(locals('loop')).toEqual(['list = [1, 2]', 'item = 2']);
    expect(locals('callback')).toEqual(['limit = 1', 'n = 2']);
  });

  it('works for a test given by name, and a value that is not an error', () => {
    expect(locals('primitive')).toEqual(['tries = 2']);
  });
});

it('gives a catch the same messages with and without the rewrite', async () => {
  const lines = [
    "const assert = require('node:assert');",
    "it('catches', () => {",
    '  const box = { list: () => [] };',
    // Of a call over several lines, Node 24 quotes only the first, and the rewrite all of it, as Node 20 does.
    `  const attempts = [() => assert.ok(${process.version.startsWith('v20.') ? '\r\n      ' : ''}box.list().length),`,
    '      () => assert(box.list().first()), () => assert.equal(box.list().length, 1)];',
    '  for (const attempt of attempts) try { attempt(); } catch (error) { console.log(JSON.stringify(error.message)); }',
    '});',
  ];
  const sample = project({ 'a.test.cjs': lines.join('\r\n') });
  const printed = async (mode) => (await sample.run(['-s', `--assert=${mode}`])).stdout.match(/".*"$/gm);
  const plain = await printed('plain');
  expect(plain).toHaveLength(3);
  expect(await printed('rewrite')).toEqual(plain);
});
