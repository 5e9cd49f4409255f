import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'evergreen-test';
import { project, REPO } from '../support/project.ts';

// The clean-up runs in a bare process here, so that nothing else has to survive the damage. Node's timers need `pop`.
const SCRIPT = `
  import { createIsolation } from ${JSON.stringify(path.join(REPO, 'src/worker/isolation/isolation.ts'))};
  const broken = function broken() { throw new Error('broken') };
  const targets = [Array, Array.prototype, Object, Object.prototype, Reflect, Map.prototype, Set.prototype,
    WeakSet.prototype, WeakMap.prototype, Promise, Function.prototype, String.prototype, Object.getPrototypeOf([].values())];
  const methods = targets.flatMap((target) => Reflect.ownKeys(target)
    .map((key) => ({ target, key, ...Reflect.getOwnPropertyDescriptor(target, key) }))
    .filter(({ key, value, writable }) => typeof value === 'function' && writable && key !== 'constructor' && key !== 'pop'));
  const isolation = createIsolation();
  async function file() {
    isolation.begin({ isolate: 'restore', detectLeaks: false });
    for (let i = 0; i < methods.length; i++) methods[i].target[methods[i].key] = broken;
    Object.prototype.get = Object.prototype.value = Promise.prototype.then = globalThis.Promise = broken;
    setTimeout(() => {}, 1);
    setInterval(broken, 5000);
    await isolation.settle();
    const { retire } = await isolation.restore();
    const left = methods.filter(({ target, key, value }) => target[key] !== value).length;
    console.log(JSON.stringify({ retire, left, added: 'get' in {}, promise: Promise.name }));
  }
  file();`;

it('repairs the built-ins that it would itself need', () => {
  const sample = project({ 'script.js': SCRIPT });
  const outfile = sample.at('bundle.cjs');
  buildSync({ entryPoints: [sample.at('script.js')], bundle: true, platform: 'node', outfile });
  const printed = execFileSync(process.execPath, [outfile], { encoding: 'utf8' });
  expect(JSON.parse(printed)).toEqual({ retire: null, left: 0, added: false, promise: 'Promise' });
});
