// Whether esbuild can stand in for a project's Babel. It can for syntax, but not for plugins that change what code does.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { projectPath } from '../../host/paths.ts';
import { readText } from '../../host/text.ts';
import { firstPresent } from '../root.ts';
import { readManifest } from './detect.ts';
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
