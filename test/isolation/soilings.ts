/** A way to change a process: `soil` is statements, and `probe` an expression that tells whether they have run. */
const soiling = (name, soil, probe) => ({ name, soil, probe });

const assigned = (name, target, value = "'soiled'") => soiling(name, `${target} = ${value}`, `${target} === ${value}`);

const wrapped = (name, target) =>
  soiling(
    name,
    `const real = ${target}; ${target} = Object.assign(function (...args) { return real.apply(this, args) }, { soiled: 1 })`,
    `${target}.soiled`,
  );

const ticking = (name, start) =>
  soiling(
    name,
    `const tick = () => { globalThis.ticked = true }; ${start}`,
    `(delete globalThis.ticked, await new Promise((done) => setTimeout(done, 12)), globalThis.ticked)`,
  );

const mod = (name) => `require('node:${name}')`;

export const UNDONE = [
  assigned('a global', 'globalThis.leaked'),
  assigned('a global with a symbol key', "globalThis[Symbol.for('leaked')]"),
  soiling('a deleted global', 'delete globalThis.structuredClone', 'typeof structuredClone'),
  soiling(
    'a global getter',
    "Object.defineProperty(globalThis, 'lazy', { get() { throw new Error('read') }, configurable: true })",
    "'lazy' in globalThis",
  ),
  soiling('a lazy global replaced unread', 'globalThis.BroadcastChannel = 1', 'typeof BroadcastChannel'),
  soiling('a global behind a setter', 'globalThis.performance = { now: () => 1, fake: 1 }', 'performance.fake'),
  soiling('the global Buffer', 'globalThis.Buffer = class extends Buffer { static fake = 1 }', 'Buffer.fake'),
  assigned("a lazy global's prototype", 'TextDecoder.prototype.leaked'),
  assigned('crypto.subtle', 'crypto.subtle.digest'),
  soiling("the global object's prototype", 'Object.setPrototypeOf(globalThis, { inherited: 1 })', 'typeof inherited'),
  assigned('Array.prototype', 'Array.prototype.leaked'),
  wrapped('a method of String.prototype', 'String.prototype.padEnd'),
  wrapped('a static', 'Math.random'),
  wrapped('Date.now', 'Date.now'),
  wrapped('Intl', 'Intl.DateTimeFormat.prototype.resolvedOptions'),
  soiling(
    'the attributes of a method',
    "Object.defineProperty(Map.prototype, 'clear', { enumerable: true })",
    'Object.keys(Map.prototype)',
  ),
  assigned('the iterator prototype', 'Object.getPrototypeOf(Object.getPrototypeOf([].values())).leaked'),
  assigned('the generator prototype', 'Object.getPrototypeOf(function* () {}).prototype.leaked'),
  assigned('the typed array prototype', 'Object.getPrototypeOf(Uint8Array.prototype).leaked'),
  assigned('Error.stackTraceLimit', 'Error.stackTraceLimit', '3'),
  soiling('Error.prepareStackTrace', "Error.prepareStackTrace = () => 'mine'", "new Error().stack === 'mine'"),
  wrapped('node:fs', `${mod('fs')}.readlinkSync`),
  wrapped('fs.promises', `${mod('fs')}.promises.readlink`),
  wrapped('a class of node:http', `${mod('http')}.ClientRequest.prototype.abort`),
  wrapped('a class of node:stream', `${mod('stream')}.Transform.prototype._final`),
  wrapped('a module from getBuiltinModule', "process.getBuiltinModule('node:querystring').escape"),
  assigned('os.constants', `${mod('os')}.constants.leaked`),
  assigned('EventEmitter.defaultMaxListeners', `${mod('events')}.defaultMaxListeners`, '77'),
  assigned('util.inspect.defaultOptions', `${mod('util')}.inspect.defaultOptions.depth`, '9'),
  assigned('require.extensions', `${mod('module')}._extensions['.leaked']`),
  soiling(
    'http.globalAgent',
    `${mod('http')}.globalAgent = new (${mod('http')}.Agent)({ maxSockets: 3 })`,
    `${mod('http')}.globalAgent.maxSockets === 3`,
  ),
  assigned('the options of https.globalAgent', `${mod('https')}.globalAgent.options.rejectUnauthorized`, 'false'),
  soiling(
    'the order of DNS results',
    `${mod('dns')}.setDefaultResultOrder('ipv4first')`,
    `${mod('dns')}.getDefaultResultOrder()`,
  ),
  soiling(
    'the dispatcher of fetch',
    "new Headers(); globalThis[Symbol.for('undici.globalDispatcher.1')] = { fake: 1 }",
    "(new Headers(), globalThis[Symbol.for('undici.globalDispatcher.1')].fake)",
  ),
  assigned('a new variable', 'process.env.LEAKED'),
  soiling('a deleted variable', 'delete process.env.PATH', "'PATH' in process.env"),
  soiling('a replaced process.env', "process.env.A = 'a'; process.env = { B: 'b' }", '[process.env.A, process.env.B]'),
  soiling('the time zone', "process.env.TZ = 'Pacific/Chatham'", 'new Date(0).getTimezoneOffset()'),
  soiling('the working directory', "process.chdir('..')", 'process.cwd()'),
  soiling('the umask', 'process.umask(0o137)', 'process.umask()'),
  soiling('process.argv', "process.argv.push('--leaked')", "process.argv.includes('--leaked')"),
  assigned('process.exitCode', 'process.exitCode', '7'),
  assigned('process.title', 'process.title'),
  soiling('process.platform', "Object.defineProperty(process, 'platform', { value: 'aix' })", 'process.platform'),
  soiling(
    'the capture of uncaught exceptions',
    'process.setUncaughtExceptionCaptureCallback(() => {})',
    'process.hasUncaughtExceptionCaptureCallback()',
  ),
  soiling('a listener on process', "process.on('exit', () => {})", "process.listenerCount('exit')"),
  soiling('a signal listener', "process.once('SIGHUP', () => {})", "process.listenerCount('SIGHUP')"),
  soiling('removed listeners', "process.removeAllListeners('warning')", "process.listenerCount('warning')"),
  soiling('a listener on stdout', "process.stdout.on('resize', () => {})", "process.stdout.listenerCount('resize')"),
  assigned('a property of stdout', 'process.stdout.columns', '33'),
  wrapped('stderr.write', 'process.stderr.write'),
  assigned("the runner's own API", "require('evergreen-test').mock.helper"),
  soiling(
    'fake timers',
    "require('evergreen-test').mock.useFakeTimers({ toFake: ['setInterval'] })",
    `['clock' in setInterval, 'clock' in ${mod('timers')}.setInterval]`,
  ),
  wrapped('console.log', 'console.log'),
  ticking('an interval', 'setInterval(tick, 1)'),
  ticking("an unref'd interval", 'setInterval(tick, 1).unref()'),
  ticking('an interval from node:timers', `${mod('timers')}.setInterval(tick, 1)`),
  ticking('a chain of immediates', '(function again() { tick(); setImmediate(again) })()'),
  ticking(
    'a loop over timers/promises',
    `(async () => { for (;;) tick(await ${mod('timers/promises')}.setTimeout(1)) })()`,
  ),
  ticking(
    'an interval from timers/promises',
    `(async () => { for await (const _ of ${mod('timers/promises')}.setInterval(1)) tick() })()`,
  ),
  ticking(
    'a loop over promisify(setTimeout)',
    `(async () => { for (;;) tick(await ${mod('util')}.promisify(setTimeout)(1)) })()`,
  ),
  ticking('a promise hook', `${mod('v8')}.promiseHooks.onInit(tick)`),
  ticking('an async hook', `${mod('async_hooks')}.createHook({ init: tick }).enable()`),
  ticking(
    'a message port',
    'const { port1, port2 } = new MessageChannel(); port1.onmessage = () => port2.postMessage(tick()); port2.postMessage(0)',
  ),
  soiling(
    'a diagnostics channel',
    `${mod('diagnostics_channel')}.subscribe('leaked', () => {})`,
    `${mod('diagnostics_channel')}.hasSubscribers('leaked')`,
  ),
  soiling(
    'a performance mark',
    `${mod('perf_hooks')}.performance.mark('leaked')`,
    `${mod('perf_hooks')}.performance.getEntriesByName('leaked').length`,
  ),
  soiling('a CommonJS dependency', "require('counter').count++", "require('counter').count"),
  soiling('an ES module dependency', "(await import('tally')).add()", "(await import('tally')).total"),
];

export const RETIRING = [
  soiling('a frozen prototype', 'Object.freeze(WeakRef.prototype)', 'Object.isFrozen(WeakRef.prototype)'),
  soiling(
    'a global that is not configurable',
    "Object.defineProperty(globalThis, 'fixed', { value: 1 })",
    'typeof fixed',
  ),
  soiling(
    "an unref'd server",
    `await new Promise((done) => ${mod('net')}.createServer().listen(0, '127.0.0.1', done).unref())`,
    'process.pid',
  ),
  soiling(
    'a child process',
    `${mod('child_process')}.spawn(process.execPath, ['-e', 'process.stdin.resume()']).unref()`,
    'process.pid',
  ),
  soiling('a watcher', `${mod('fs')}.watch(__dirname, { persistent: false })`, 'process.pid'),
  soiling(
    'a thread',
    `new (${mod('worker_threads')}.Worker)('setInterval(() => {}, 1e3)', { eval: true }).unref()`,
    'process.pid',
  ),
  soiling(
    'a one-way setting',
    `${mod('worker_threads')}.setEnvironmentData('key', 1)`,
    `${mod('worker_threads')}.getEnvironmentData('key')`,
  ),
];

export const DEPENDENCIES = {
  'node_modules/counter/index.js': 'exports.count = 0;',
  'node_modules/tally/package.json': { type: 'module', main: 'index.js' },
  'node_modules/tally/index.js': 'export let total = 0; export const add = () => total++;',
};

/** A test file that reports what `probes` see, runs `soils`, and reports again. */
export function soilingFile(probes, soils) {
  const look = `JSON.stringify([${probes.map(({ probe }) => probe).join(', ')}])`;
  return `
    test('soils', async () => {
      const before = ${look};
      ${soils.map(({ soil }) => `{ ${soil}; }`).join(' ')}
      const after = ${look};
      require('node:fs').writeFileSync(__filename + '.json', JSON.stringify({ before, after, pid: process.pid }));
    });`;
}
