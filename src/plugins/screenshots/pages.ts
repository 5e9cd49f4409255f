import type { PluginTest } from '../../protocol/plugins.ts';
import type { PlaywrightPage } from './playwright.ts';

/** A page of any browser library, behind one face. */
export interface Page {
  /** Where the test keeps it: `page`, `shared.admin`. */
  name: string;
  url(): string | Promise<string>;
  /** A PNG, as bytes or base64. */
  screenshot(options: { fullPage: boolean }): Promise<Uint8Array | string>;
  playwright?: PlaywrightPage;
}

type Named = [name: string, value: unknown];
type Methods<Name extends string> = Record<Name, (options?: object) => never>;

/** Levels of objects that are searched: a fixture, a page object inside it, and that one's page. */
const DEPTH = 3;
/** Objects looked at for one test, so that a fixture holding a large table costs little. */
const MAX_VISITS = 2000;

function has<Name extends string>(value: object, ...names: Name[]): value is Methods<Name> {
  return names.every((name) => typeof (value as Record<Name, unknown>)[name] === 'function');
}

function asPage(name: string, value: object): Page | null {
  if (has(value, 'screenshot', 'url')) {
    const playwright = has(value, 'context', 'on') ? (value as unknown as PlaywrightPage) : undefined;
    return { name, url: () => value.url(), screenshot: (options) => value.screenshot(options), playwright };
  }
  if (!has(value, 'takeScreenshot')) return null;
  const screenshot = (): Promise<string> => value.takeScreenshot();
  if (has(value, 'getCurrentUrl')) return { name, url: () => value.getCurrentUrl(), screenshot };
  return has(value, 'getUrl') ? { name, url: () => value.getUrl(), screenshot } : null;
}

/** Getters are not called, and a library's private fields are left alone. */
function membersOf(name: string, value: object): Named[] {
  if (ArrayBuffer.isView(value)) return [];
  if (has(value, 'pages', 'cookies', 'route')) {
    return (value.pages() as unknown[]).map((page, at) => [`${name}.${at}`, page]);
  }
  const keys = Object.keys(Array.isArray(value) ? value.slice(0, MAX_VISITS) : value).slice(0, MAX_VISITS);
  return keys
    .filter((key) => !key.startsWith('_'))
    .map((key) => [`${name}.${key}`, Object.getOwnPropertyDescriptor(value, key)?.value]);
}

/** The pages among a test's fixtures and in `shared`, each once, known by their methods alone. */
export function findPages({ fixtures, shared }: PluginTest): Page[] {
  const pages: Page[] = [];
  const seen = new Set<object>();
  let level: Named[] = Object.entries(fixtures);
  // An inner describe's `shared` inherits from the outer one's.
  for (const key in shared) level.push([`shared.${key}`, shared[key]]);
  for (let depth = 0; depth < DEPTH; depth++) {
    level = level.flatMap(([name, value]) => {
      if (typeof value !== 'object' || value === null || seen.has(value) || seen.size >= MAX_VISITS) return [];
      seen.add(value);
      try {
        const page = asPage(name, value);
        if (page === null) return membersOf(name, value);
        pages.push(page);
      } catch {
        // A proxy that throws when it is looked at is no page.
      }
      return [];
    });
  }
  return pages;
}
