import { describe, expect, it } from 'evergreen-test';
import { project } from '../support/project.ts';

const NOTE_PID = "require('node:fs').appendFileSync(__dirname + '/pids', process.pid + '\\n');";

/** Runs each source as two files in one worker. */
async function runTwice(sources, { files = {}, args = [], env = {} } = {}) {
  const named = sources.flatMap((source, i) =>
    ['a', 'b'].map((copy) => [`${i}${copy}.test.js`, `${NOTE_PID}\n${source}`]),
  );
  const sample = project({ ...files, ...Object.fromEntries(named) });
  const result = await sample.run(['--workers', '1', ...args], { env });
  expect(result.code, result.stdout + result.stderr).toBe(0);
  return { ...result, workers: new Set(sample.read('pids').trim().split('\n')).size };
}

describe('a worker is kept', () => {
  it('after servers, requests, children and threads that were finished with', async () => {
    const { workers } = await runTwice([
      `const http = require('node:http');
       test('requests', async () => {
         const server = http.createServer((request, response) => response.end('ok'));
         await new Promise((done) => server.listen(0, '127.0.0.1', done));
         const url = 'http://127.0.0.1:' + server.address().port;
         expect(await (await fetch(url)).text()).toBe('ok');
         await new Promise((done) => http.get(url, (response) => response.resume().on('end', done)));
         await new Promise((done) => server.close(done));
       });`,
      `const { once } = require('node:events');
       test('others', async () => {
         await once(require('node:child_process').spawn(process.execPath, ['-v']), 'close');
         await once(new (require('node:worker_threads').Worker)('', { eval: true }), 'exit');
         require('node:fs').watch(__dirname).close();
         setTimeout(() => {}, 1e6);
       });`,
    ]);
    expect(workers).toBe(1);
  });

  it('after every module of Node and every lazy global has been loaded', async () => {
    const { workers } = await runTwice([
      `test('loads', () => {
         const names = require('node:module').builtinModules.filter((name) => !/^_|^(domain|repl|node:.*)$/.test(name));
         for (const name of names) expect(require('node:' + name)).toBeDefined();
         for (const key of Object.getOwnPropertyNames(globalThis)) globalThis[key];
       });`,
    ]);
    expect(workers).toBe(1);
  });

  it("with Node's own promise hooks running, when node:v8 was loaded before the first file", async () => {
    const files = {
      'evergreen.config.json': { globalSetup: './setup.js' },
      'setup.js': "export default ({ provide }) => provide('port', 1);",
    };
    const { workers } = await runTwice(["test('waits', () => new Promise((done) => setImmediate(done)));"], { files });
    expect(workers).toBe(1);
  });

  it('with the patches, timers and servers of a module that stays loaded', async () => {
    const files = {
      'evergreen.config.json': { keepLoaded: ['lasting'] },
      'node_modules/lasting/index.js': `
        Object.defineProperty(Reflect, 'polyfilled', { value: true });
        process.env.LASTING = 'yes';
        process.on('lasting', () => {});
        exports.timer = setInterval(() => exports.onTick?.(), 1);
        exports.server = require('node:net').createServer().listen(0, '127.0.0.1');`,
    };
    const source = `
      test('finds it alive', async () => {
        expect(globalThis.early).toBeUndefined();
        globalThis.early = true;
        const lasting = require('lasting');
        await new Promise((done) => (lasting.onTick = done));
        expect([Reflect.polyfilled, process.env.LASTING, process.listenerCount('lasting')]).toEqual([true, 'yes', 1]);
      });`;
    expect((await runTwice([source], { files })).workers).toBe(1);
  });

  it("with the server and the variables of a worker's fixture", async () => {
    const files = {
      'fixtures.js': `
        import http from 'node:http';
        export const test = it.extend({
          url: [async ({}, use) => {
            const server = http.createServer((request, response) => response.end(process.env.GREETING));
            await new Promise((done) => server.listen(0, '127.0.0.1', done));
            process.env.GREETING = 'hello';
            await use('http://127.0.0.1:' + server.address().port);
            server.close();
          }, { scope: 'worker' }],
        });`,
    };
    const source = `
      const { test } = require('./fixtures.js');
      test('is greeted', async ({ url }) => expect(await (await fetch(url)).text()).toBe('hello'));`;
    expect((await runTwice([source], { files })).workers).toBe(1);
  });
});

it('retires a worker whose heap has grown', async () => {
  const files = {
    'evergreen.config.json': { keepLoaded: ['hoard'] },
    'node_modules/hoard/index.js': 'exports.all = [];',
  };
  const source =
    "test('hoards', () => { for (let i = 0; i < 90; i++) require('hoard').all.push(Array(125_000).fill(i)) });";
  const { workers } = await runTwice([source], { files, env: { NODE_OPTIONS: '--max-old-space-size=120' } });
  expect(workers).toBe(2);
});

// From Node 22 on, a lazy global may be one that cannot be looked at without loading it.
it.skipIf(!process.version.startsWith('v20.'))("leaves Node's lazy globals unloaded", async () => {
  await runTwice(["test('lazy', () => expect(process.moduleLoadList.join()).not.toMatch(/undici|webcrypto/));"]);
});

it('forgets what the console counted and grouped', async () => {
  const { stdout } = await runTwice(["test('prints', () => { console.count('n'); console.group() });"], {
    args: ['-s'],
  });
  expect(stdout.match(/ *n: \d/g)).toEqual(['n: 1', 'n: 1']);
});

describe('after the last test', () => {
  it('sees errors from an immediate, a short timer and pending work, and not from a long timer', async () => {
    const starts = {
      immediate: 'setImmediate(fail)',
      timer: 'setTimeout(fail, 60)',
      interval: 'const id = setInterval(() => fail(clearInterval(id)), 40)',
      promised: "require('node:timers/promises').setTimeout(40).then(fail)",
      file: "require('node:fs').stat(__filename, fail)",
      crypto: "require('node:crypto').pbkdf2('a', 'b', 1, 8, 'sha1', fail)",
      distant: 'setTimeout(fail, 30_000)',
    };
    const files = Object.entries(starts).map(([name, start]) => [
      `${name}.test.js`,
      `test('${name}', () => { const fail = () => { throw new Error('late ${name}') }; ${start} });`,
    ]);
    const { code, stdout } = await project(Object.fromEntries(files)).run(['--workers', '1']);
    expect(code).toBe(1);
    const reported = Object.keys(starts).filter((name) => stdout.includes(`Error: late ${name}`));
    expect(reported).toEqual(Object.keys(starts).slice(0, -1));
  });
});

it.each(['restore', 'process', 'none'])('says where each leak was made with --isolate=%s', async (mode) => {
  const sample = project({
    'leaky.test.ts': `
      import { spawn } from 'node:child_process';
      import { createServer } from 'node:http';
      test('leaks', async () => {
        await new Promise<void>((done) => createServer().listen(0, '127.0.0.1', done));
        setInterval(() => {}, 5000);
        spawn(process.execPath, ['-e', 'process.stdin.resume()']);
        clearTimeout(setTimeout(() => {}, 7000));
      });`,
  });
  const { stdout, code } = await sample.run(['--detect-leaks', `--isolate=${mode}`]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/a server listening on port \d+[^]*?leaky\.test\.ts:4/);
  expect(stdout).toMatch(/an interval of 5000 ms[^]*?leaky\.test\.ts:5/);
  expect(stdout).toMatch(/a child process[^]*?leaky\.test\.ts:6/);
  expect(stdout).not.toContain('7000');
});
