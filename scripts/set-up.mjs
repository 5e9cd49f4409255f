// Makes a checkout ready to run: installs what is missing, and builds.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const { dependencies, devDependencies } = JSON.parse(fs.readFileSync(new URL('package.json', root), 'utf8'));
const isInstalled = (name) => fs.existsSync(new URL(`node_modules/${name}/package.json`, root));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  const { status } = spawnSync('npm ci --ignore-scripts', { cwd: fileURLToPath(root), stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(1);
}
await import('./build.mjs');
