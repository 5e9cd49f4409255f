import { describe } from 'evergreen-test';
import { table } from './table.ts';

const PREAMBLE = `
  class Point {
    constructor(public x: number) {}
  }
  const rows = (length: number) => Array.from({ length }, (_, id) => ({ id, name: 'row ' + id }));
`;

describe('a diff', () => {
  table(PREAMBLE, {}, [
    [
      'marks changed, missing and extra properties',
      'expect({ a: 1, b: { c: 2 }, extra: true }).toEqual({ a: 1, b: { c: 3 }, missing: [1] });',
      `
        expected { a: 1, b: { c: 2 }, extra: true } to equal { a: 1, b: { c: 3 }, missing: [1] }

          {
            a: 1,
            b: {
        -     c: 3,
        +     c: 2,
            },
        +   extra: true,
        -   missing: [1],
          }
      `,
    ],
    [
      'sees an insertion in an array',
      'expect([1, 2, 9, 3, 4]).toEqual([1, 2, 3, 4, 5]);',
      `
        expected [1, 2, 9, 3, 4] to equal [1, 2, 3, 4, 5]

          [
            1,
            2,
        +   9,
            3,
            4,
        -   5,
          ]
      `,
    ],
    [
      'finds one change in thousands of rows',
      `
        const changed = rows(5000);
        changed[4321].name = 'other';
        expect(changed).toEqual(rows(5000));
      `,
      `
        expected [{ id: 0, name: 'row 0' }, { id: 1, name: 'row 1' }, { ... }, ... 4997 more] to equal [{ id: 0, name: 'row 0' }, { id: 1, name: 'row 1' }, { ... }, ... 4997 more]
         +  where [{ id: 0, name: 'row 0' }, { id: 1, name: 'row 1' }, { id: 2, name: 'row 2' }, { id: 3, name: 'row 3' }, ... 4996 more] = rows(5000)

          [
            ... 4319 equal items
            { id: 4319, name: 'row 4319' },
            { id: 4320, name: 'row 4320' },
            {
              id: 4321,
        -     name: 'row 4321',
        +     name: 'other',
            },
            { id: 4322, name: 'row 4322' },
            { id: 4323, name: 'row 4323' },
            ... 676 equal items
          ]
        first difference at [4321].name
      `,
    ],
    [
      'compares Maps by key',
      "expect(new Map([['a', 1], ['b', 2]])).toEqual(new Map([['b', 3], ['c', 1]]));",
      `
        expected Map { 'a' => 1, 'b' => 2 } to equal Map { 'b' => 3, 'c' => 1 }

          Map {
        -   'b' => 3,
        +   'b' => 2,
        -   'c' => 1,
        +   'a' => 1,
          }
      `,
    ],
    [
      'compares Sets by member',
      'expect(new Set([{ n: 1 }, 2, 3])).toEqual(new Set([3, { n: 1 }, 4]));',
      `
        expected Set { { n: 1 }, 2, 3 } to equal Set { 3, { n: 1 }, 4 }

          Set {
            3,
            { n: 1 },
        -   4,
        +   2,
          }
      `,
    ],
    [
      'compares text line by line',
      `
        const lines = Array.from({ length: 12 }, (_, n) => 'line ' + n);
        expect(lines.join('\\n')).toBe(lines.with(6, 'line six').join('\\n'));
      `,
      `
        expected 'line 0\\nline 1\\nline 2\\nline 3\\nline 4\\nline 5\\nline 6...' (85 characters) to be 'line 0\\nline 1\\nline 2\\nline 3\\nline 4\\nline 5\\nline s...' (87 characters)
         +  where 'line 0\\nline 1\\nline 2\\nline 3\\nline 4\\nline 5\\nline 6\\nline 7\\nline 8\\nline 9\\nline 10\\nline 11' = lines.join('\\n')
         +    where ['line 0', 'line 1', 'line 2', 'line 3', 'line 4', 'line 5', 'line 6', 'line 7', 'line 8', 'line 9', ... 2 more] = lines
         +  where 'line 0\\nline 1\\nline 2\\nline 3\\nline 4\\nline 5\\nline six\\nline 7\\nline 8\\nline 9\\nline 10\\nline 11' = lines.with(6, 'line six').join('\\n')
         +    where ['line 0', 'line 1', 'line 2', 'line 3', 'line 4', 'line 5', 'line six', 'line 7', 'line 8', 'line 9', ... 2 more] = lines.with(6, 'line six')

          ... 4 equal lines
          line 4
          line 5
        - line six
        + line 6
        ?      ^
          line 7
          line 8
          ... 3 equal lines
      `,
    ],
    [
      'shows a space at the end of a line',
      "expect('one \\ntwo').toBe('one\\ntwo');",
      `
        expected 'one \\ntwo' to be 'one\\ntwo'

        - one
        + one·
        ?    ^
          two
        the strings differ only in white space
      `,
    ],
    [
      'shows line endings',
      "expect('one\\r\\ntwo').toBe('one\\ntwo');",
      `
        expected 'one\\r\\ntwo' to be 'one\\ntwo'

        - one
        + one\\r
        ?    ^^
          two
        the strings differ only in their line endings (\\r\\n and \\n)
      `,
    ],
    [
      'shows an invisible character',
      "expect('a\\u200bb').toBe('ab');",
      `
        expected 'a\\u200bb' to be 'ab'

        - 'ab'
        + 'a\\u200bb'
        ?   ^^^^^^
        at index 1, expected U+0062 and received the invisible U+200B
      `,
    ],
    [
      'names letters that look alike',
      "expect('p\\u0430y').toBe('pay');",
      `
        expected 'pаy' to be 'pay'

        - 'pay'
        + 'pаy'
        ?   ^
        at index 1, expected U+0061 and received U+0430
      `,
    ],
    [
      'tells composed letters from decomposed ones',
      "expect('cafe\\u0301').toBe('caf\\u00e9');",
      `
        expected 'café' to be 'café'

        - 'café'
        + 'café'
        ?     ^
        the strings differ only in Unicode normalization: the same letters are made of other code points
      `,
    ],
    [
      'finds one character in megabytes of text',
      `
        const text = 'x'.repeat(2_000_000);
        expect(text + 'a' + text).toBe(text + 'b' + text);
      `,
      `
        expected 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' (4000001 characters) to be 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' (4000001 characters)
         +  where 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' (4000001 characters) = text + 'a' + text
         +    where 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' (2000000 characters) = text
         +  where 'xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...' (4000001 characters) = text + 'b' + text

        - '...xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxbxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...'
        + '...xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxaxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx...'
        ?                                   ^
        first difference at index 2000000
      `,
    ],
    [
      'finds one byte in megabytes',
      `
        const bytes = Buffer.alloc(3_000_000);
        bytes[70_000] = 65;
        expect(bytes).toEqual(Buffer.alloc(3_000_000));
      `,
      `
        expected Buffer <00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 ... 3000000 bytes> to equal Buffer <00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 ... 3000000 bytes>
         +  where Buffer <00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 ... 3000000 bytes> = Buffer.alloc(3_000_000)

          Buffer {
            1 of 3000000 bytes changed, the first at offset 70000
        -   00011170  00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00  ................
        +   00011170  41 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00  A...............
        ?             ^^
          }
      `,
    ],
    [
      'shows a differing prototype',
      'expect(new Point(1)).toStrictEqual({ x: 1 });',
      `
        expected Point { x: 1 } to strictly equal { x: 1 }

        - {
        + Point {
            x: 1,
          }
        the prototypes differ: expected Object, received Point
      `,
    ],
    [
      'tells apart two classes of one name',
      `
        const make = () => new (class Twin {})();
        expect(make()).toStrictEqual(make());
      `,
      `
        expected Twin {} to strictly equal Twin {}
         +  where Twin {} = make()

          Twin {
          }
        the prototypes differ, though both are named Twin: is it defined or loaded twice?
      `,
    ],
    [
      'shows an undefined property where it counts',
      'expect({ a: 1, b: undefined }).toStrictEqual({ a: 1 });',
      `
        expected { a: 1, b: undefined } to strictly equal { a: 1 }

          {
            a: 1,
        +   b: undefined,
          }
      `,
    ],
    [
      'shows what toJSON would hide',
      `
        class Secret extends Point {
          toJSON() { return 'hidden'; }
        }
        expect(new Secret(1)).toEqual(new Secret(2));
      `,
      `
        expected Secret { x: 1 } to equal Secret { x: 2 }

          Secret {
        -   x: 2,
        +   x: 1,
          }
      `,
    ],
    [
      'compares errors',
      "expect(new TypeError('no', { cause: 1 })).toEqual(new RangeError('no', { cause: 2 }));",
      `
        expected TypeError('no') { cause: 1 } to equal RangeError('no') { cause: 2 }

        - RangeError {
        + TypeError {
            message: 'no',
        -   cause: 2,
        +   cause: 1,
          }
        the prototypes differ: expected RangeError, received TypeError
      `,
    ],
    [
      'tells apart functions that print alike',
      `
        const make = () => ({ run() {} });
        expect(make()).toEqual(make());
      `,
      `
        expected { run: [Function run] } to equal { run: [Function run] }
         +  where { run: [Function run] } = make()

          {
        -   run: [Function run],
        +   run: [Function run],
          }
        they print alike, but are not the same function
      `,
    ],
    [
      'does not mark asymmetric matchers that matched',
      `
        expect({ id: 7, at: { x: 1, y: 2 }, name: 5 }).toEqual({
          id: expect.any(Number),
          at: expect.objectContaining({ x: 2 }),
          name: expect.any(String),
        });
      `,
      `
        expected { id: 7, at: { x: 1, y: 2 }, name: 5 } to equal { id: Any<Number>, at: ObjectContaining({ x: 2 }), name: Any<String> }

          {
            id: 7,
            at: {
        -     x: 2,
        +     x: 1,
            },
        -   name: Any<String>,
        +   name: 5,
          }
      `,
    ],
    [
      'leaves out what toMatchObject did not ask for',
      'expect({ a: 1, b: 2, c: 3 }).toMatchObject({ b: 3 });',
      `
        expected { a: 1, b: 2, c: 3 } to match object { b: 3 }

          {
        -   b: 3,
        +   b: 2,
          }
      `,
    ],
    [
      'follows cycles once',
      `
        const make = (n: number) => {
          const node: any = { n };
          return (node.self = node);
        };
        expect(make(1)).toEqual(make(2));
      `,
      `
        expected { n: 1, self: [Circular] } to equal { n: 2, self: [Circular] }
         +  where { n: 1, self: [Circular] } = make(1)
         +  where { n: 2, self: [Circular] } = make(2)

          {
        -   n: 2,
        +   n: 1,
            self: [Circular],
          }
      `,
    ],
    [
      'gives no diff for values that should have differed',
      'expect({ a: 1 }).not.toEqual({ a: 1 });',
      'expected { a: 1 } not to equal { a: 1 }',
    ],
    [
      'shows at length a text that the headline cut',
      `
        const page = ['<h1>Welcome back to the shop, Ann</h1>', '<p>You have no orders yet.</p>', '<a>Sign out</a>'].join('\\n');
        expect(page).toContain("Orders");
      `,
      `
        expected '<h1>Welcome back to the shop, Ann</h1>\\n<p>You ha...' (85 characters) to contain 'Orders'

        received:
          <h1>Welcome back to the shop, Ann</h1>
          <p>You have no orders yet.</p>
          <a>Sign out</a>
      `,
    ],
    [
      'finds a difference far into a URL',
      `
        const at = (page: number) => new URL('https://example.com/' + 'long/'.repeat(30) + page);
        expect([at(1)]).toEqual([at(2)]);
      `,
      `
        expected [URL { https://example.com/long/long/long/long/long/long/long/long/long/lon...] to equal [URL { https://example.com/long/long/long/long/long/long/long/long/long/lon...]
         +  where URL { https://example.com/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/l... = at(1)
         +  where URL { https://example.com/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/long/l... = at(2)

          [
        -   ...long/long/long/long/long/long/2 },
        +   ...long/long/long/long/long/long/1 },
        ?                                    ^
          ]
      `,
    ],
    [
      'looks into a collection with private fields',
      `
        class Bag {
          #items: number[];
          constructor(...items: number[]) { this.#items = items; }
          *[Symbol.iterator]() { yield* this.#items; }
        }
        expect(new Bag(1)).toEqual(new Bag(2));
      `,
      `
        expected Bag {} to equal Bag {}
        their properties are equal, but what iteration gives is not:

          [
        -   2,
        +   1,
          ]
      `,
    ],
    [
      'gives the length that it found',
      'expect([1, 2]).toHaveLength(3);',
      'expected [1, 2] to have length 3, but it has length 2',
    ],
  ]);
});
