import { resolve } from 'node:path';
import { projectPath } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { isRecord } from '../entries.ts';
import { firstPresent } from '../root.ts';
import type { JestPaths } from './jest-paths.ts';
import type { Options, Reading } from './options.ts';
import { named } from './reporting.ts';

const COMPILER =
  /(?:^|node_modules[\\/])(ts-jest|babel-jest|@swc[\\/]jest|@swc-node[\\/]jest|esbuild-jest|jest-esbuild|@sucrase[\\/]jest-plugin|next(?=.*swc))(?:$|[\\/])/;

const BABEL_FILES = ['babel.config', '.babelrc'].flatMap((stem) =>
  ['', '.js', '.cjs', '.mjs', '.json'].map((ending) => stem + ending),
);

function warnOfBabelPlugins(dir: string, { project }: Reading): void {
  const path = firstPresent(dir, BABEL_FILES);
  if (!path || !/\bplugins["']?\s*:(?!\s*\[\s*\])/.test(readText(path))) return;
  project.warnings.add(
    `the Babel plugins of ${projectPath(project.root, path)} are not run: esbuild compiles in place of Babel`,
  );
}

/** The few options of ts-jest that change what the code does. */
function tsJestSettings(own: Record<string, unknown>, paths: JestPaths, reading: Reading): Partial<ModuleSettings> {
  if (own.astTransformers) reading.ignored.add('ts-jest astTransformers');
  const tsconfig = own.tsconfig ?? own.tsConfig;
  if (typeof tsconfig === 'string') return { tsconfig: resolve(paths.rootDir, paths.fill(tsconfig)) };
  if (!isRecord(tsconfig)) return {};
  const weighty = [
    'experimentalDecorators',
    'emitDecoratorMetadata',
    'useDefineForClassFields',
    'jsxFactory',
    'jsxImportSource',
  ];
  for (const key of weighty) if (key in tsconfig) reading.ignored.add(`ts-jest tsconfig.${key}`);
  return typeof tsconfig.jsx === 'string'
    ? { jsx: { runtime: tsconfig.jsx.startsWith('react-jsx') ? 'automatic' : 'classic' } }
    : {};
}

export function readTransforms(jest: Options, paths: JestPaths, reading: Reading): Partial<ModuleSettings> {
  const table = jest.table('transform');
  const legacy = jest.table('globals')?.['ts-jest'];
  const settings = isRecord(legacy) ? tsJestSettings(legacy, paths, reading) : {};
  if (!table) warnOfBabelPlugins(paths.rootDir, reading);
  const transforms = Object.entries(table ?? {}).map(([source, entry]) => {
    const { name, options } = named(entry);
    const compiler = COMPILER.exec(name)?.[1];
    if (compiler) reading.replaced.add(compiler);
    if (compiler === 'ts-jest') Object.assign(settings, tsJestSettings(options, paths, reading));
    if (compiler === 'babel-jest') warnOfBabelPlugins(paths.rootDir, reading);
    return {
      pattern: paths.pattern('transform', source),
      module: compiler ? null : paths.module('transform', name),
      options: compiler ? {} : jest.data('transform', options),
    };
  });
  const transformIgnore = paths.patterns('transformIgnorePatterns') ?? [{ source: '/node_modules/', flags: '' }];
  return { ...settings, transforms, transformIgnore };
}
