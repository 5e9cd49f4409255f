// Installs the other runners, and published packages that ship their tests, outside the checkout.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

export const VERSIONS = {
  vitest: '4.1.12',
  jest: '30.2.0',
  '@swc/jest': '0.2.39',
  '@swc/core': '1.16.31',
  bun: '1.5.0',
};

export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
}

/** Fills the folder, unless an earlier benchmark has filled it from the same recipe. */
function once(dir, recipe, fill) {
  const stamp = path.join(dir, '.recipe');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === JSON.stringify(recipe)) return dir;
  console.error(`installing into ${dir}`);
  fs.rmSync(dir, { recursive: true, force: true });
  fs.mkdirSync(dir, { recursive: true });
  fill((command) => execSync(command, { cwd: dir, encoding: 'utf8' }).trim());
  fs.writeFileSync(stamp, JSON.stringify(recipe));
  return dir;
}

const INSTALL = 'npm install --silent --save-dev --save-exact --ignore-scripts --legacy-peer-deps';

export function installPeers(home) {
  const packages = Object.entries(VERSIONS).map((entry) => entry.join('@'));
  const dir = path.join(home, 'peers');
  return once(dir, packages, (shell) => {
    writeFiles(dir, { 'package.json': { private: true } });
    shell(`${INSTALL} ${packages.join(' ')}`);
  });
}

/** Bun's install script only copies this file out of its platform's package. */
export function bunIn(peers) {
  const platforms = path.join(peers, 'node_modules/@oven');
  const [platform] = fs.readdirSync(platforms).toSorted((one, other) => one.length - other.length);
  return path.join(platforms, platform, 'bin', process.platform === 'win32' ? 'bun.exe' : 'bun');
}

export function installSuite(home, name, recipe) {
  const dir = path.join(home, name);
  return once(dir, recipe, (shell) => {
    const tarball = shell(`npm pack --silent ${recipe.package}`);
    shell(`tar -xzf ${tarball} --strip-components=1`);
    for (const file of [tarball, ...(recipe.without ?? [])]) fs.rmSync(path.join(dir, file));
    const manifest = JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8'));
    for (const key of ['devDependencies', 'scripts', 'workspaces', 'packageManager']) delete manifest[key];
    writeFiles(dir, { ...recipe.files, 'package.json': manifest });
    shell(`${INSTALL} ${recipe.asOf ? `--before ${recipe.asOf}` : ''} ${recipe.tools}`);
  });
}
