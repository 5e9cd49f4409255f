// Imports of things that are not code.
import { stringifyJson } from '../host/originals.ts';
import { projectPath } from '../host/paths.ts';
import { readText } from '../host/text.ts';
import { parseJsonFile } from './json.ts';
import type { ModuleCode } from './module-code.ts';

const STYLES = /\.(?:css|less|sass|scss|styl|stylus|pcss|postcss|sss)$/i;
const MEDIA =
  /\.(?:a?png|bmp|jpe?g|jfif|gif|svg|ico|cur|webp|avif|jxl|tiff?|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[to]tf|pdf|txt|webmanifest)$/i;

/** Undefined for a file that is to be run. */
export function loadAsset(path: string, query: string, root: string): ModuleCode | undefined {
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
  if (asks('url') || MEDIA.test(path)) return value(`/${projectPath(root, path)}`, null);
  if (STYLES.test(path)) {
    return /\.module\.\w+$/.test(path) ? { path, source: null, format: 'css-module', code: '' } : value('', null);
  }
  if (!path.endsWith('.json')) return undefined;
  const source = readText(path);
  parseJsonFile(path, source);
  return { path, source, format: 'json', code: source };
}
