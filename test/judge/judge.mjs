// Judges Evergreen from outside, with node:test alone: a runner that passed everything would pass its own tests too.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../../bin/evergreen.js', import.meta.url));

const SAMPLES = [
  ['expect(1).toBe(1)', 'passed'],
  ['expect(1).toBe(2)', 'failed'],
  ['expect(1).not.toBe(1)', 'failed'],
  ['expect({ a: [1] }).toEqual({ a: [2] })', 'failed'],
  ['expect({ a: 1 }).toMatchObject({ a: 2 })', 'failed'],
  ['expect("a").toMatch(/b/)', 'failed'],
  ['expect([1]).toContain(2)', 'failed'],
  ['expect([1]).toHaveLength(2)', 'failed'],
  ['expect(["a"]).toEqual([expect.stringContaining("b")])', 'failed'],
  ['expect(2).toBeLessThan(1)', 'failed'],
  ['expect(() => {}).toThrow()', 'failed'],
  ['expect(1).toMatchInlineSnapshot(`2`)', 'failed'],
  ['await expect(Promise.resolve(1)).resolves.toBe(2)', 'failed'],
  ['assert(1 === 2)', 'failed'],
  ['check(false)', 'failed'],
  ['await null; throw new Error("no")', 'failed'],
  ['await new Promise(() => {})', 'failed'],
  ['process.exit(0)', 'failed'],
];

function run(t, bodies) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'evergreen-judge-'));
  t.after(() => fs.rmSync(dir, { recursive: true }));
  const tests = bodies.map(
    (body, index) => `it('${index}', async () => { ${body} }, ${/new Promise/.test(body) ? 20 : 0});`,
  );
  fs.writeFileSync(path.join(dir, 'package.json'), '{}');
  fs.writeFileSync(
    path.join(dir, 'a.test.ts'),
    [`import { assert, check } from 'evergreen-test';`, ...tests].join('\n'),
  );
  const { status, stdout } = spawnSync(process.execPath, [BIN, '--reporter', 'json'], { cwd: dir, encoding: 'utf8' });
  return { status, statuses: JSON.parse(stdout).tests.map((result) => result.status) };
}

test('failing samples fail', (t) => {
  const bodies = SAMPLES.map(([body]) => body);
  assert.deepEqual(run(t, bodies), { status: 1, statuses: SAMPLES.map(([, status]) => status) });
});

test('one failure among passes gives exit code 1', (t) => {
  assert.deepEqual(run(t, ['', 'throw 0', '']), { status: 1, statuses: ['passed', 'failed', 'passed'] });
});

test('passing samples give exit code 0', (t) => {
  assert.deepEqual(run(t, ['expect(1).toBe(1)']), { status: 0, statuses: ['passed'] });
});

test('no test gives exit code 5', (t) => {
  assert.deepEqual(run(t, []), { status: 5, statuses: [] });
});
