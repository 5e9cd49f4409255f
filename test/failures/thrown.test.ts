import { describe } from 'evergreen-test';
import { table } from './table.ts';

describe('what is shown of a thrown value', () => {
  table('', {}, [
    ['undefined', 'throw undefined;', 'Thrown: undefined'],
    ['a string', "throw 'two\\nlines';", "Thrown: 'two\\nlines'"],
    ['a BigInt', 'throw 10n;', 'Thrown: 10n'],
    ['a symbol', "throw Symbol('why');", 'Thrown: Symbol(why)'],
    [
      'an object with no prototype',
      'throw Object.assign(Object.create(null), { code: 1 });',
      'Thrown: [null prototype] { code: 1 }',
    ],
    [
      'a cycle',
      `
        const cycle: any = {};
        cycle.self = cycle;
        throw cycle;
      `,
      'Thrown: { self: [Circular] }',
    ],
    [
      'a Proxy that throws',
      "throw new Proxy({}, new Proxy({}, { get: () => () => { throw new Error('trap'); } }));",
      'Thrown: [unreadable object]',
    ],
    [
      'an error whose message throws',
      "throw Object.defineProperty(new Error(), 'message', { get() { throw new Error('again'); } });",
      'Error',
    ],
    [
      'an error with properties',
      `
        class HttpError extends Error {
          status = 503;
        }
        throw new HttpError('not now');
      `,
      `
        HttpError: not now
          status: 503
      `,
    ],
    [
      'an error with colours and controls',
      "throw new Error('\\u001b[31mred\\u001b[0m, \\u0007');",
      'Error: red, \\u0007',
    ],
    [
      'an error that is its own cause',
      `
        const error = new Error('loop');
        throw Object.assign(error, { cause: error });
      `,
      `
        Error: loop
        its cause is shown already
      `,
    ],
  ]);
});
