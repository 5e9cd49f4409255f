import { resolve } from 'node:path';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { isRecord } from '../entries.ts';
import { babelJsx, babelRole } from './babel.ts';
import type { JestPaths } from './jest-paths.ts';
import type { Options, Reading } from './options.ts';
import { named } from './reporting.ts';

const COMPILER =
  /(?:^|node_modules[\\/])(ts-jest|babel-jest|@swc[\\/]jest|@swc-node[\\/]jest|esbuild-jest|jest-esbuild|@sucrase[\\/]jest-plugin|next(?=.*swc))(?:$|[\\/])/;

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
  const entries = Object.entries(table ?? { '\\.[cm]?[jt]sx?$': 'babel-jest' });
  const transforms = entries.map(([source, entry]): ModuleSettings['transforms'][number] => {
    const { name, options } = named(entry);
    const pattern = paths.pattern('transform', source);
    const compiler = COMPILER.exec(name)?.[1];
    if (!compiler)
      return { pattern, module: paths.module('transform', name), options: jest.data('transform', options) };
    if (compiler === 'ts-jest') Object.assign(settings, tsJestSettings(options, paths, reading));
    const role = compiler === 'babel-jest' ? babelRole(paths.rootDir, options, reading) : { module: null };
    if (table && !role.module) reading.replaced.add(compiler);
    return { pattern, ...role, options: compiler === 'babel-jest' ? jest.data('transform', options) : {} };
  });
  const transformIgnore = paths.patterns('transformIgnorePatterns') ?? [{ source: '/node_modules/', flags: '' }];
  const isBabelOnly = !table || [...reading.replaced].join() === 'babel-jest';
  if (isBabelOnly) settings.jsx ??= babelJsx(paths.rootDir, reading);
  return { ...settings, transforms, transformIgnore };
}
