// Evergreen itself, as a package that needs nothing native.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { LAYOUT } from '../compile/packed/store.ts';
import { splitPackage } from '../compile/resolve/node-rules.ts';
import { readManifest } from '../config/foreign/detect.ts';
import { DIST_DIR } from '../host/installation.ts';
import type { Entry } from './archive.ts';

const PACKAGE_DIR = join(DIST_DIR, '..');

/** For compiling, watching and coverage. */
const LEFT_OUT = /^(?:esbuild|oxc-.*|ast-v8-to-istanbul|istanbul-(?:lib-report|reports))$/;

/** A library and all that it needs, as one file. */
async function libraryText(specifier: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `module.exports = require(${JSON.stringify(specifier)});`, resolveDir: PACKAGE_DIR },
    absWorkingDir: PACKAGE_DIR,
    bundle: true,
    platform: 'node',
    // The `main` of some is UMD, whose requires cannot be followed.
    mainFields: ['module', 'main'],
    // Nunjucks would watch templates with it.
    external: ['chokidar'],
    minifyWhitespace: true,
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0]?.text as string;
}

export async function runnerFiles(): Promise<Entry[]> {
  const files = new Map<string, string>();
  for (const name of readdirSync(DIST_DIR).filter((file) => file.endsWith('.js'))) {
    files.set(`dist/${name}`, readFileSync(join(DIST_DIR, name), 'utf8'));
  }
  const { dependencies = {} } = readManifest(PACKAGE_DIR);
  const required = [...files.values()].flatMap((text) => text.match(/(?<=\brequire\(")[^"]+/g) ?? []);
  for (const specifier of new Set(required)) {
    const [name] = splitPackage(specifier);
    if (!Object.hasOwn(dependencies, name) || LEFT_OUT.test(name)) continue;
    files.set(`node_modules/${specifier}/index.js`, await libraryText(specifier));
  }
  files.set('node_modules/oxc-parser/index.js', "module.exports = require('../../dist/packed-parser.js');\n");
  for (const name of ['package.json', 'bin/evergreen.js'])
    files.set(name, readFileSync(join(PACKAGE_DIR, name), 'utf8'));
  return [...files].map(([name, text]) => ({
    kind: 'file',
    name: `${LAYOUT.runner}/${name}`,
    bytes: Buffer.from(text),
  }));
}
