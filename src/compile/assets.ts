// Imports of things that are not code.
import { stringifyJson } from '../host/originals.ts';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import type { ModuleSettings } from '../protocol/settings.ts';
import { parseJsonFile } from './json.ts';
import type { ModuleCode } from './module-code.ts';

const STYLES = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)$/i;
const MEDIA =
  /\.(?:a?png|bmp|jpe?g|jfif|gif|svg|ico|cur|webp|avif|jxl|tiff?|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[to]tf|pdf|txt|webmanifest)$/i;

/** Vitest's class names end up in snapshots, so they are made as it makes them. */
function classHash(path: string, { cssModules, root }: ModuleSettings): string {
  if (cssModules === 'plain') return '';
  const { createHash } = require('node:crypto') as typeof import('node:crypto');
  return createHash(cssModules === 'vitest' ? 'sha1' : 'md5')
    .update(projectPath(root, path))
    .digest('hex')
    .slice(0, 6);
}

/** Undefined for a file that is to be run. */
export function loadAsset(path: string, query: string, settings: ModuleSettings): ModuleCode | undefined {
  const value = (text: string, source: string | null): ModuleCode => ({
    path,
    source,
    format: 'json',
    code: stringifyJson(text),
  });
  const asks = (word: string): boolean => query.split(/[?&#]/).includes(word);
  if (asks('raw') || (asks('inline') && STYLES.test(path))) {
    const source = readText(path);
    return value(source, source);
  }
  if (asks('url') || MEDIA.test(path)) return value(`/${projectPath(settings.root, path)}`, null);
  if (STYLES.test(path)) {
    return /\.module\.\w+$/.test(path)
      ? { path, source: null, format: 'css-module', code: classHash(path, settings) }
      : value('', null);
  }
  if (!path.endsWith('.json')) return undefined;
  const source = readText(path);
  parseJsonFile(path, source);
  return { path, source, format: 'json', code: source };
}
