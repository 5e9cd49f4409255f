// Runs the demo project, in which one test fails on purpose.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { status } = spawnSync(process.execPath, [at('bin/evergreen.js')], {
  cwd: at('fixtures/demo'),
  stdio: 'inherit',
});
if (status === 1) console.log('\nThat failure is on purpose. Its cause is in fixtures/demo/src/cart.ts.');
else process.exitCode = status;
