import { describe } from 'evergreen-test';
import { table } from './table.ts';

const PREAMBLE = `
  import { assert, check, mock, expect as expectThat } from 'evergreen-test';
  import nodeAssert, { strictEqual as same } from 'node:assert';
  import * as strict from 'node:assert/strict';
  import { isEven, notAFunction } from './support.ts';
  const add = (a: number, b: number): number => a + b;
  const tags = () => ['a', 'b'];
  const later = async <T>(value: T, ms = 0) => new Promise<T>((resolve) => setTimeout(resolve, ms, value));
`;

const FILES = {
  'support.ts': `
    import ok from 'assert';
    export const notAFunction: any = 1;
    export function isEven(n: number) {
      ok(n % 2 === 0);
    }
  `,
};

describe('the values inside an assertion', () => {
  table(PREAMBLE, FILES, [
    [
      'shows both sides and the call',
      'assert(add(2, 2) === 5);',
      `
        assert 4 === 5
         +  where 4 = add(2, 2)
      `,
    ],
    [
      'nests calls as the source does',
      `
        const n = 3;
        assert(add(add(n, 1), 2) < 2);
      `,
      `
        assert 6 < 2
         +  where 6 = add(add(n, 1), 2)
         +    where 4 = add(n, 1)
         +      where 3 = n
      `,
    ],
    [
      'shows the list and the variable',
      `
        const x = 'c';
        expect(tags().includes(x)).toBe(true);
      `,
      `
        expected false to be true
         +  where false = tags().includes(x)
         +    where ['a', 'b'] = tags()
         +    where 'c' = x
      `,
    ],
    [
      'shows a variable that holds the list',
      `
        const list = tags();
        assert(list.includes('c'));
      `,
      `
        assert false
         +  where false = list.includes('c')
         +    where ['a', 'b'] = list
      `,
    ],
    [
      'shows property reads and what they were read from',
      `
        const user = { name: 'Ann', pets: [] };
        expect(user.pets.length).toBeGreaterThan(0);
      `,
      `
        expected 0 to be greater than 0
         +  where 0 = user.pets.length
         +    where [] = user.pets
         +      where { name: 'Ann', pets: [] } = user
      `,
    ],
    [
      'shows the arguments of the matcher',
      'expectThat(4).toBe(add(2, 3));',
      `
        expected 4 to be 5
         +  where 5 = add(2, 3)
      `,
    ],
    [
      'shows the item that every stopped at',
      'expect([2, 4, 5, 6].every((n) => n % 2 === 0)).toBe(true);',
      `
        expected false to be true
         +  where false = [2, 4, 5, 6].every((n) => n % 2 === 0)
         +    where 5 = n (the item that every stopped at)
      `,
    ],
    [
      'blames no item when some found none',
      "assert(tags().some((tag) => tag === 'c'));",
      `
        assert false
         +  where false = tags().some((tag) => tag === 'c')
         +    where ['a', 'b'] = tags()
      `,
    ],
    [
      'shows only the last link of a builder',
      `
        class Query {
          parts = 0;
          and() { return Object.assign(new Query(), { parts: this.parts + 1 }); }
          run() { return this.parts; }
        }
        expect(new Query().and().and().and().run()).toBe(2);
      `,
      `
        expected 3 to be 2
         +  where 3 = new Query().and().and().and().run()
         +    where Query { parts: 3 } = new Query().and().and().and()
      `,
    ],
    [
      'shows an await as one step',
      'assert((await later(1)) === 2);',
      `
        assert 1 === 2
         +  where 1 = await later(1)
      `,
    ],
    [
      'shows the side of && that decided',
      `
        const [a, b] = [1, -1];
        assert(a > 0 && b > 0 && add(a, b));
      `,
      `
        assert -1 > 0
         +  where -1 = b
      `,
    ],
    [
      'shows both sides of a false ||',
      'assert(add(0, 0) || tags().length > 2);',
      `
        assert 0 || 2 > 2
         +  where 0 = add(0, 0)
         +  where 2 = tags().length
         +    where ['a', 'b'] = tags()
      `,
    ],
    [
      'shows why ?? took its right side',
      `
        const found = new Map();
        assert(found.get('k') ?? 0);
      `,
      `
        assert undefined ?? 0
         +  where undefined = found.get('k')
         +    where Map {} = found
      `,
    ],
    [
      'shows the branch of ?: and its test',
      `
        const n = 2;
        assert(n > 1 ? add(n, 1) === 4 : tags());
      `,
      `
        assert 3 === 4
         +  where true = n > 1
         +    where 2 = n
         +  where 3 = add(n, 1)
      `,
    ],
    [
      'keeps brackets that matter',
      'assert(!(add(1, 1) * (2 + 1) > 5));',
      `
        assert !((2 * (2 + 1)) > 5)
         +  where 6 = add(1, 1) * (2 + 1)
         +    where 2 = add(1, 1)
         +    where 3 = 2 + 1
      `,
    ],
    [
      'shows an optional chain that stopped',
      `
        const user: any = {};
        assert(user.home?.city.name);
      `,
      `
        assert undefined
         +  where undefined = user.home?.city.name
         +    where undefined = user.home
         +      where {} = user
      `,
    ],
    [
      'looks through type syntax',
      `
        const box = { n: 1 } as { n?: number };
        assert((box.n! as number) === (2 satisfies number));
      `,
      `
        assert 1 === 2
         +  where 1 = box.n
         +    where { n: 1 } = box
      `,
    ],
    [
      'gives a diff for === on strings',
      "assert(tags().join(' and ') === 'a und b');",
      `
        assert 'a and b' === 'a und b'
         +  where 'a and b' = tags().join(' and ')
         +    where ['a', 'b'] = tags()

        - 'a und b'
        + 'a and b'
        ?    ^
      `,
    ],
    [
      'says when equal objects are not the same one',
      'assert(tags() === tags());',
      `
        assert ['a', 'b'] === ['a', 'b']
         +  where ['a', 'b'] = tags()
        they look equal, but are not the same object
      `,
    ],
    [
      'says when only the types differ',
      `
        const id: unknown = '1';
        assert(id === 1);
      `,
      `
        assert '1' === 1
        the types differ: expected number, received string
      `,
    ],
    [
      'keeps the message that it was given',
      "assert(add(1, 1) === 3, 'sums are off');",
      `
        sums are off
        assert 2 === 3
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'keeps the message given to expect',
      "expect(add(1, 1), 'sums are off').toBe(3);",
      `
        sums are off: expected 2 to be 3
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'explains node:assert under another name',
      'nodeAssert.ok(add(1, 1) > 2);',
      `
        assert 2 > 2
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'explains a named import of node:assert',
      "same(add(1, 1), 3, 'sums are off');",
      `
        sums are off
        expected 2 to be 3
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'explains a namespace import of node:assert',
      "strict.deepEqual(tags(), ['a']);",
      `
        expected ['a', 'b'] to strictly equal ['a']
         +  where ['a', 'b'] = tags()

          [
            'a',
        +   'b',
          ]
      `,
    ],
    [
      'explains a required node:assert',
      `
        const { ok: holds } = require('node:assert');
        holds(tags().length === 1);
      `,
      `
        assert 2 === 1
         +  where 2 = tags().length
         +    where ['a', 'b'] = tags()
      `,
    ],
    [
      'explains an assertion in a helper, and not the one around it',
      'expect(tags()).toEqual(isEven(add(1, 2)));',
      `
        assert (3 % 2) === 0
         +  where 1 = n % 2
         +    where 3 = n
      `,
    ],
    [
      'does not take a local function for assert',
      `
        const assert = (value: unknown) => nodeAssert.fail('mine');
        assert(add(1, 1) === 3);
      `,
      'mine',
    ],
    [
      'explains chai chains',
      'expect({ sum: add(1, 1) }).to.deep.equal({ sum: 3 });',
      `
        expected { sum: 2 } to equal { sum: 3 }
         +  where 2 = add(1, 1)

          {
        -   sum: 3,
        +   sum: 2,
          }
      `,
    ],
    [
      'explains a chai chain that ends in a property',
      "expect(tags().includes('c')).to.be.true;",
      `
        expected false to be true
         +  where false = tags().includes('c')
         +    where ['a', 'b'] = tags()
      `,
    ],
    [
      'explains resolves',
      `
        const n = 1;
        await expect(later(n)).resolves.toBe(add(1, 1));
      `,
      `
        expected 1 to be 2
         +  where Promise { 1 } = later(n)
         +    where 1 = n
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'explains a promise that rejected instead',
      "await expect(Promise.reject(new Error('no'))).resolves.toBe(1);",
      `
        expected the promise to resolve, but it rejected with Error('no')
         +  where Promise { <rejected> } = Promise.reject(new Error('no'))
      `,
    ],
    [
      'tells apart promises from the same line',
      'await Promise.all([1, 2, 3].map((n) => expect(later(n, 9 - n)).resolves.not.toBe(add(1, 1))));',
      `
        expected 2 not to be 2
         +  where Promise { 2 } = later(n, 9 - n)
         +    where 2 = n
         +    where 7 = 9 - n
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'gives each soft failure its own values',
      `
        for (const n of [1, 2]) check(add(n, n) === 3);
        expect.soft(add(3, 3)).toBe(7);
        const held = check.equal(tags().length, 3);
        await expect.soft(later(held)).resolves.toBe(true);
      `,
      `
        check 2 === 3
         +  where 2 = add(n, n)
         +    where 1 = n
        --
        check 4 === 3
         +  where 4 = add(n, n)
         +    where 2 = n
        --
        expected 6 to be 7
         +  where 6 = add(3, 3)
        --
        expected 2 to equal 3
         +  where 2 = tags().length
         +    where ['a', 'b'] = tags()
        --
        expected false to be true
         +  where Promise { false } = later(held)
         +    where false = held
      `,
    ],
    [
      'words the named forms',
      `
        check.notEqual([1], [1]);
        check.isTrue(1);
        check.isFalse(true, 'should be off');
        check.isIn('c', tags());
        check.notIn('a', new Set('a'));
        check.throws(() => 1);
        await check.throws(() => Promise.reject(new Error('no')), TypeError);
        assert.equal(add(1, 1), 3);
        check(false);
      `,
      `
        expected [1] not to equal [1]
        --
        expected 1 to be true
        --
        should be off: expected true to be false
        --
        expected 'c' to be in ['a', 'b']
         +  where ['a', 'b'] = tags()
        --
        expected 'a' not to be in Set { 'a' }
        --
        expected the function to throw, but it returned 1
        --
        expected the function to throw TypeError, but it threw Error('no')
        --
        expected 2 to equal 3
         +  where 2 = add(1, 1)
      `,
    ],
    [
      'does not run a getter again',
      `
        let reads = 0;
        const meter = { get next() { return ++reads; } };
        check(meter.next === 0);
        assert(reads === 0);
      `,
      `
        check 1 === 0
         +  where 1 = meter.next
         +    where { next: [Getter] } = meter
        --
        assert 1 === 0
      `,
    ],
    [
      'shows values as they were before a finally',
      `
        const list = [1];
        try {
          expect(list).toEqual([2]);
        } finally {
          list[0] = 2;
        }
      `,
      `
        expected [1] to equal [2]

          [
        -   2,
        +   1,
          ]
      `,
    ],
    [
      'says when a method has changed its receiver',
      `
        const stack = [1, 2];
        assert(stack.pop() === 1);
      `,
      `
        assert 2 === 1
         +  where 2 = stack.pop()
         +    where [1] = stack (after pop)
      `,
    ],
    [
      'shows how far an assertion got before an exception',
      `
        const result: any = { ok: true };
        expect(result.error.issues).toEqual([]);
      `,
      `
        TypeError: Cannot read properties of undefined (reading 'issues')
         +  where undefined = result.error
         +    where { ok: true } = result
      `,
    ],
    ['names an import as the source does', 'notAFunction();', 'TypeError: notAFunction is not a function'],
    [
      'keeps the words of a TypeError',
      `
        const box: any = { list: () => [] };
        expect(box.list().first()).toBe(1);
      `,
      `
        TypeError: box.list(...).first is not a function
         +  where [] = box.list()
      `,
    ],
    [
      'keeps the message that node:assert gives to a catch',
      `
        try {
          nodeAssert(add(1, 1) === 3);
        } catch (error) {
          throw new Error(JSON.stringify(error.message));
        }
      `,
      'Error: "The expression evaluated to a falsy value:\\n\\n  nodeAssert(add(1, 1) === 3)\\n"',
    ],
    [
      'does not print the environment',
      "assert('NO_SUCH_NAME' in process.env);",
      `
        assert 'NO_SUCH_NAME' in [process.env]
         +  where [process.env] = process.env
      `,
    ],
    [
      'lists the calls of a mock and compares the nearest',
      `
        const save = mock.fn().mockName('save');
        save('b', 1);
        save('a', { n: 1 });
        expect(save).toHaveBeenCalledWith('a', { n: 2 });
      `,
      `
        expected the mock save to have been called with ('a', { n: 2 })
        It was called 2 times:
          call 1: ('b', 1)
          call 2: ('a', { n: 1 })

          [
            'a',
            {
        -     n: 2,
        +     n: 1,
            },
          ]
      `,
    ],
    [
      'counts the calls of a mock',
      "expect(mock.fn().mockName('save')).toHaveBeenCalledTimes(2);",
      `
        expected the mock save to have been called 2 times, but it was never called
         +  where [Mock save] = mock.fn().mockName('save')
         +    where [Mock save] = mock.fn()
      `,
    ],
    [
      'keeps the message of a custom matcher',
      `
        expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1, message: () => n + ' is even' }) });
        expect(add(1, 1)).toBeOdd();
      `,
      `
        2 is even
         +  where 2 = add(1, 1)
      `,
    ],
  ]);
});
