// Whether esbuild can stand in for a project's Babel. It can for syntax, but not for plugins that change what code does.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { projectPath } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import type { ModuleSettings } from '../../protocol/settings.ts';
import { firstPresent } from '../root.ts';
import { declaredRange, readManifest } from './detect.ts';
import type { Reading } from './options.ts';

const BABEL_FILES = ['babel.config', '.babelrc'].flatMap((stem) =>
  ['', '.js', '.cjs', '.mjs', '.json'].map((ending) => stem + ending),
);

/** Plugins that only lower syntax, count coverage or tidy a build. */
const HARMLESS =
  /istanbul|dynamic-import-node|syntax-|transform-(class|object|es20|runtime|async|flow|import-meta|react-remove)|lodash|annotate-pure/;

function configOf(dir: string, { project }: Reading): { place: string; text: string } | undefined {
  const path = firstPresent(dir, BABEL_FILES);
  if (path) project.sources.add(path);
  if (path) return { place: projectPath(project.root, path), text: readText(path) };
  const { babel } = readManifest(dir) as { babel?: unknown };
  return babel ? { place: 'package.json', text: JSON.stringify(babel) } : undefined;
}

function resolved(name: string, dir: string): string | undefined {
  try {
    return createRequire(join(dir, 'package.json')).resolve(name);
  } catch {
    return undefined;
  }
}

/** A config may be a program, so its plugins are looked for among its strings, by the names that Babel would try. */
function weightyPlugins(text: string, dir: string): string[] {
  const { dependencies, devDependencies } = readManifest(dir);
  const declared = { ...dependencies, ...devDependencies };
  const strings = [...text.slice(text.search(/\bplugins\b|$/)).matchAll(/["']([@\w./-]+)["']/g)];
  return [...new Set(strings.map((match) => match[1] as string))].filter((name) => {
    if (name.startsWith('@babel/') || HARMLESS.test(name)) return false;
    const full = name.startsWith('@') ? `${name}/babel-plugin` : `babel-plugin-${name}`;
    return /babel-plugin|\/babel$|^\..*plugin/.test(name) || Object.hasOwn(declared, full);
  });
}

/** What the config says of JSX. Babel 7's React preset calls `React.createElement` unless it is told otherwise. */
export function babelJsx(dir: string, reading: Reading): ModuleSettings['jsx'] | undefined {
  const text = configOf(dir, reading)?.text ?? '';
  if (!/["'](@babel\/(preset-)?react|@babel\/(plugin-)?transform-react-jsx)["']/.test(text)) return undefined;
  const option = (name: string): string | undefined =>
    new RegExp(`\\b${name}["']?\\s*:\\s*["']([^"']+)`).exec(text)?.[1];
  if (/["']automatic["']/.test(text)) return { runtime: 'automatic', importSource: option('importSource') };
  const isLater = /^\D*([89]|\d\d)/.test(declaredRange(readManifest(dir), '@babel/core') ?? '');
  if (isLater && option('runtime') !== 'classic') return undefined;
  return { runtime: 'classic', factory: option('pragma'), fragment: option('pragmaFrag') };
}

/**
 * `module` is babel-jest where it must compile every file. `fallback` is babel-jest where it is kept for the files
 * that esbuild cannot parse, such as those with Flow types.
 */
export function babelRole(
  dir: string,
  options: object,
  reading: Reading,
): { module: string | null; fallback?: string } {
  const config = configOf(dir, reading);
  const inline = Object.keys(options).length > 0;
  if (!config && !inline) return { module: null };
  const babelJest = resolved('babel-jest', dir);
  const text = `${config?.text ?? ''}\n${JSON.stringify(options)}`;
  const plugins = weightyPlugins(text, dir);
  if (babelJest) return plugins.length > 0 ? { module: babelJest } : { module: null, fallback: babelJest };
  if (/\bplugins["']?\s*:(?!\s*\[\s*\])/.test(text)) {
    const place = config?.place ?? 'the transform';
    reading.project.warnings.add(`the Babel plugins of ${place} are not run: babel-jest is not installed`);
  }
  return { module: null };
}
