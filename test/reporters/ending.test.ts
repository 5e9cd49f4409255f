import { beforeEach, describe, expect, it, mock } from 'evergreen-test';
import fc from 'fast-check';
import { usesColor } from '../../src/reporters/terminal/palette.ts';
import { cut, widthOf } from '../../src/reporters/terminal/text.ts';
import { dedent } from '../support/project.ts';
import { failure, fileEnd, frame, render, reportOf, result } from './reports.ts';

const failing = (error, more = {}) => reportOf([result('x', 'failed', { errors: [error], ...more })]);
const shows = (text, expected) => expect(`${text}\n`).toContain(dedent(expected));

beforeEach(() => void mock.stubEnv('CI', ''));

describe('tracebacks', () => {
  const report = failing(
    failure('boom', {
      stack: 'Error: boom\n    at inner (/p/c.ts:9:1)',
      frames: [
        frame('a.test.ts', 2, "it('x', () => {\n  outer();"),
        frame('node_modules/d/index.js', 1, 'call();', { origin: 'dependency' }),
        frame('b.ts', 5, 'function outer() {\n  inner();', { functionName: 'outer', folded: 40 }),
        frame('c.ts', 9, 'function inner() {\n  boom();', { functionName: 'inner' }),
      ],
    }),
  );

  it('lists the first and last frames, and gives those between two lines', () => {
    shows(
      render(report),
      `
      a.test.ts:2:
      _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _
      b.ts:5: in outer
          inner();
      ... 40 more frames of recursion ...
      _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _ _

          function inner() {
      >     boom();
      E     Error: boom

      c.ts:9: Error
    `,
    );
  });

  it.each([
    ['long', '    function outer() {\n>     inner();\n\nb.ts:5:\n'],
    ['short', 'c.ts:9: in inner\n    boom();\nE   Error: boom\n='],
    ['line', '=\nc.ts:9: Error: boom\n='],
    ['native', '_\nError: boom\n    at inner (/p/c.ts:9:1)\n='],
  ])('follows --tb=%s', (traceback, expected) => expect(render(report, { traceback })).toContain(expected));

  it('keeps only the summary with --tb=no', () => {
    expect(render(report, { traceback: 'no' }).split('\n')).toHaveLength(3);
  });

  it("shows a dependency's frames only with --full-trace", () => {
    expect(render(report)).not.toContain('node_modules');
    expect(render(report, { fullTrace: true })).toContain('>   call();\n\nnode_modules/d/index.js:1:');
  });

  it('follows the members and the cause of an error', () => {
    const bare = (message, more) => failure(message, { frames: [], ...more });
    const text = render(
      failing(bare('all', { name: 'AggregateError', members: [bare('one', { cause: bare('root') })] })),
    );
    shows(
      text,
      `
      Error 1 of 1 in the AggregateError:

      E   Error: one

      The Error above was caused by:

      E   Error: root
    `,
    );
  });

  it('does not repeat the frames that a cause shares with its error', () => {
    const [test, ...inner] = report.tests[0].errors[0].frames;
    const text = render(
      failing(failure('outer', { frames: [test], cause: failure('root', { frames: [test, ...inner] }) })),
    );
    expect(text.match(/^\S+\.ts:\d+:/gm)).toEqual(['a.test.ts:2:', 'b.ts:5:', 'c.ts:9:']);
  });

  it('gives misuse its message and place alone', () => {
    const explanation = [{ text: 'move it', role: 'text' }];
    expect(render(failing(failure('move it', { misuse: true, name: 'MisuseError', explanation })))).toContain(
      '_\nE   move it\na.test.ts:2: MisuseError\n=',
    );
  });
});

it('shows the step, locals, steps, output by phase and attachments of a failure', () => {
  const report = failing(failure('boom', { step: ['pay', 'charge'], locals: [{ name: 'total', value: '900' }] }), {
    steps: [
      {
        title: 'pay',
        status: 'failed',
        durationMs: 20,
        steps: [{ title: 'sum', status: 'passed', durationMs: 0, steps: [] }],
      },
    ],
    captured: [
      { phase: 'call', stream: 'stderr', text: 'second' },
      { phase: 'setup', stream: 'stdout', text: 'first\r\n' },
    ],
    attachments: [
      { name: 'url', contentType: 'text/plain', encoding: 'utf8', body: '/login' },
      { name: 'page.png', contentType: 'image/png', encoding: 'base64', body: 'AAAA' },
    ],
  });
  shows(
    render(report),
    `
    In step: pay > charge

        it('x', () => {
    >     boom();
    E     Error: boom

    total      = 900

    a.test.ts:2: Error
    -------------------------- Steps ---------------------------
    FAILED pay (0.02s)
    passed   sum (0.00s)
    ------------------ Captured stdout setup -------------------
    first
    ------------------- Captured stderr call -------------------
    second
    ----------------------- Attachments ------------------------
    url: /login
    page.png (image/png, 3 bytes)
  `,
  );
});

it('shows what a file printed outside its tests once', () => {
  const files = [fileEnd('a.test.ts', { captured: [{ phase: 'setup', stream: 'stdout', text: 'connecting' }] }).result];
  expect(render(reportOf([result('x', 'failed'), result('y', 'failed')], { files })).match(/connecting/g)).toHaveLength(
    1,
  );
});

it('shows a flaky test with its first failure', () => {
  const text = render(
    reportOf([result('x', 'passed', { flaky: true, retries: [[failure('first')], [failure('second')]] })]),
  );
  expect(text).toContain('E     Error: first\n\na.test.ts:2: Error\nPassed on attempt 3; this is its first failure.');
  expect(text).toMatch(/FLAKY a.test.ts::x - Error: first\n=+ 1 passed, 1 flaky in/);
});

describe('many failures', () => {
  const many = (make) =>
    Array.from({ length: 300 }, (_, index) => result(`t${index}`, 'failed', { index, errors: [make(index)] }));

  it('shows one cause twice, keeps every id, and does not bury another cause', () => {
    const report = reportOf(many((index) => failure(index === 200 ? 'another' : 'boom')));
    const text = render(report);
    expect(text.match(/^E .*/gm)).toEqual(['E     Error: boom', 'E     Error: boom', 'E     Error: another']);
    expect(text).toContain('297 more failed in the same way');
    expect(text).toContain('299 have one cause: a.test.ts:2: Error: boom');
    expect(text.match(/^FAILED /gm)).toHaveLength(300);
    expect(render(report, { traceback: 'long' }).match(/^E /gm)).toHaveLength(300);
  });

  it('gives every differing message of one line, but its listing only ten times', () => {
    const text = render(reportOf(many((index) => failure(`row ${index}`))));
    expect(text.match(/^E /gm)).toHaveLength(300);
    expect(text.match(/^> /gm)).toHaveLength(10);
  });
});

describe('the short summary', () => {
  it('cuts the message or drops it, never the id', () => {
    const errors = [failure('a message too long for one narrow line')];
    const report = reportOf([result('x', 'failed', { errors }), result('y'.repeat(70), 'failed', { errors })]);
    expect(render(report).match(/^FAILED.*/gm)).toEqual([
      'FAILED a.test.ts::x - Error: a message too long for one n...',
      `FAILED a.test.ts::${'y'.repeat(70)}`,
    ]);
    expect(render(report, { verbosity: 2 })).toContain('yy - Error: a message too long for one narrow line');
  });

  it.each([
    ['fE', 'FAILED XPASS'],
    ['s', 'SKIPPED TODO'],
    ['xX', 'XFAIL XPASS'],
    ['a', 'SKIPPED TODO XFAIL FAILED XPASS'],
    ['A', 'PASSED SKIPPED TODO XFAIL FAILED XPASS'],
    ['N', ''],
  ])('lists what -r%s asks for', (summary, words) => {
    const tests = ['passed', 'failed', 'skipped', 'todo', 'xfailed', 'xpassed'].map((status) => result(status, status));
    expect((render(reportOf(tests), { summary }).match(/^[A-Z]+(?= a\.test)/gm) ?? []).join(' ')).toBe(words);
  });
});

it('ends with warnings, snapshots, durations, the reason for stopping and the counts', () => {
  const snapshots = { matched: 1, failed: 0, written: 2, updated: 0, removed: 0, obsolete: ['gone 1'] };
  const report = reportOf([result('quick'), result('slow', 'passed', { durationMs: 1500 })], {
    files: [fileEnd('a.test.ts', { deselected: 3, snapshots }).result],
    warnings: ['a.test.ts', 'b.test.ts'].map((id) => ({ id, message: 'has no tests' })),
    stop: { cause: 'interrupted', message: 'interrupted' },
  });
  shows(
    render(report, { durations: 1 }),
    `
    ===================== warnings summary =====================
    a.test.ts
    b.test.ts
      has no tests

    ===================== snapshot summary =====================
    2 snapshots written
    1 snapshot obsolete; -u removes it
      a.test.ts
        gone 1
    =================== slowest 1 durations ====================
    1.50s a.test.ts::slow
    !!!!!!!!!!!!!!!!!!!!!!! interrupted !!!!!!!!!!!!!!!!!!!!!!!!
    ======= 2 passed, 3 deselected, 2 warnings in 0.31s ========
  `,
  );
});

describe('colour', () => {
  it.each([
    ['auto', true, {}, true],
    ['auto', false, { CI: 'true' }, false],
    ['auto', true, { TERM: 'dumb' }, false],
    ['auto', true, { NO_COLOR: '1', FORCE_COLOR: '1' }, false],
    ['auto', false, { FORCE_COLOR: '1' }, true],
    ['auto', true, { FORCE_COLOR: '0' }, false],
    ['always', false, { NO_COLOR: '1' }, true],
    ['never', true, { FORCE_COLOR: '1' }, false],
  ])('with %s, a terminal %s and %j is %s', (flag, isTTY, env, on) => expect(usesColor(flag, isTTY, env)).toBe(on));

  it('tells the sides of a diff apart and changes no text', () => {
    const report = failing(
      failure('x', {
        explanation: [
          { text: '- 1', role: 'expected' },
          { text: '+ 2', role: 'received' },
        ],
      }),
    );
    const colored = render(report, { color: 'always' });
    expect(colored).toContain('\u001b[32m     - 1\u001b[39m\n\u001b[31mE     + 2');
    // oxlint-disable-next-line no-control-regex
    expect(colored.replace(/\u001b\[\d+m/g, '')).toBe(render(report));
  });
});

describe("a user's text", () => {
  const unit = fc.constantFrom(
    'a',
    '長',
    '👩‍🔬',
    'e\u0301',
    ' ',
    '\r',
    '\n',
    '\u001b[2J',
    '\u001b[8m',
    '\u009b',
    '\b',
    '\u202e',
    '\nFORGED',
  );
  const texts = fc.string({ unit, maxLength: 12 });

  it('never steers the terminal, and outside captured output never starts a line', () => {
    const check = (text) => {
      const error = failure(text, {
        name: text,
        step: [text],
        locals: [{ name: 'n', value: text }],
        frames: [frame(text, 1, text)],
      });
      const attachments = [{ name: text, contentType: text, encoding: 'utf8', body: text }];
      const tests = [
        result(text, 'failed', { errors: [error], attachments }),
        result('s', 'skipped', { reason: text, suite: text }),
      ];
      const report = reportOf(tests, { warnings: [{ id: text, message: text }] });
      expect(render(report, { summary: 'a' })).not.toMatch(/^FORGED/m);
      tests[0].output = text;
      expect(render(report, { summary: 'a' }).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    };
    fc.assert(fc.property(texts, check), { seed: 2, numRuns: 150 });
  });

  it('is cut to the width between whole characters', () => {
    const check = (text, width) => {
      const shown = cut(text, width);
      expect(widthOf(shown)).toBeLessThanOrEqual(width);
      expect(shown).toMatch(/^(a|長|👩‍🔬|e\u0301)*(\.\.\.)?$/u);
      expect(shown === text).toBe(widthOf(text) <= width);
    };
    const wide = fc.string({ unit: fc.constantFrom('a', '長', '👩‍🔬', 'e\u0301') });
    fc.assert(fc.property(wide, fc.integer({ min: 3, max: 12 }), check), { seed: 3, numRuns: 100 });
  });
});
