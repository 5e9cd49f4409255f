// Bundles each process into one CommonJS file, which starts far sooner than a tree of modules.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { writeLicences } from './licences.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));

const ENTRIES = {
  boot: 'src/boot.ts',
  main: 'src/main.ts',
  worker: 'src/worker/entry.ts',
  index: 'src/installed.ts',
  node: 'src/node.ts',
  globals: 'src/globals.ts',
  // Evaluated anew for each test file that uses them, so that no plugin or clock outlives it.
  chai: 'src/assertions/chai/library.ts',
  'fake-timers': 'src/mocks/timers/library.ts',
  launcher: 'src/bundle/launcher.ts',
  'packed-parser': 'src/compile/packed/parser.ts',
  'screenshots-worker': 'src/plugins/screenshots/worker.ts',
};

/** The dependencies are native, or large and seldom needed, and load when they are wanted. These few are not. */
const ALWAYS_NEEDED = ['fast-glob', 'picocolors', 'expect-type'];
const EXTERNAL = Object.keys(manifest.dependencies).filter((name) => !ALWAYS_NEEDED.includes(name));

/** Tests delete and replace globals, to see how their code does without. The bundles keep what they started with. */
const KEPT_GLOBALS =
  `Array, BigInt, Boolean, Buffer, JSON, Map, Math, Number, Object, Promise, Proxy, Reflect, RegExp, Set,
  String, Symbol, WeakMap, WeakSet`.replace(/\s+/g, ' ');

function digest() {
  const hash = createHash('sha256');
  const files = fs.readdirSync(path.join(root, 'src'), { recursive: true }).map((file) => path.join(root, 'src', file));
  for (const file of files.toSorted()) if (fs.statSync(file).isFile()) hash.update(fs.readFileSync(file));
  return hash.update(JSON.stringify(manifest)).digest('hex').slice(0, 16);
}

/** `import script from './page.ts?browser'` gives that module, bundled for a web page, as text. */
const browserScripts = {
  name: 'browser-scripts',
  setup(plugin) {
    plugin.onLoad({ filter: /\.ts$/ }, async ({ path: file, suffix }) => {
      if (suffix !== '?browser') return undefined;
      const page = await build({ entryPoints: [file], bundle: true, minify: true, target: 'es2022', write: false });
      return { contents: page.outputFiles[0].text, loader: 'text' };
    });
  },
};

fs.rmSync(path.join(root, 'dist/cache'), { recursive: true, force: true });
const { metafile } = await build({
  metafile: true,
  plugins: [browserScripts],
  absWorkingDir: root,
  entryPoints: ENTRIES,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20.19',
  external: EXTERNAL,
  banner: { js: `"use strict"; const { ${KEPT_GLOBALS} } = globalThis;` },
  // Code from V8's cache cannot call `import()`.
  supported: { 'dynamic-import': false },
  loader: { '.css': 'text', '.html': 'text', '.txt': 'text' },
  define: { EVERGREEN_BUILD: JSON.stringify({ version: manifest.version, digest: digest() }) },
  logLevel: 'warning',
});

// src/boot.ts reads these as ASCII. What else is in them stands in comments and patterns, where an escape does as well.
for (const name of ['main', 'worker']) {
  const file = path.join(root, `dist/${name}.js`);
  const escape = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escape));
}

writeLicences(root, Object.keys(metafile.inputs));
await import('./schema.mjs');
