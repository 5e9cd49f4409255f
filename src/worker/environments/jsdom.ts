import nodeTimers from 'node:timers';
import vm from 'node:vm';
import { getPrototypeOf, realGlobal, realProcess, setPrototypeOf } from '../isolation/primordials.ts';
import type { Environment, EnvironmentRequest } from './environment.ts';
import { exposeWindow, guardClasses, type LibraryWindow, NODE_GLOBALS } from './global-window.ts';
import { bridgeToNode, nodeWebClasses } from './jsdom-bridges.ts';
import { implementationOf, standInForWindow } from './jsdom-internals.ts';
import {
  jsdomHasOwnClocks,
  type JsdomLibrary,
  loadJsdom,
  setJsdomTimers,
  TIMER_NAMES,
  type VirtualConsole,
} from './jsdom-library.ts';
import { findLibrary } from './library.ts';
import { createOverlay, type Overlay } from './overlay.ts';

const CONSOLE_METHODS = ['log', 'info', 'warn', 'error', 'debug', 'trace', 'dir', 'table'] as const;
/** These come from packages that jsdom depends on, which make them once and not for each window. */
const SHARED_CLASSES = /^(CSS|XPath|StyleSheet$|MediaList$)/;
const URL_CLASSES = ['URL', 'URLSearchParams'];
const FETCH_CLASSES = ['Headers', 'AbortController', 'AbortSignal'];
// oxlint-disable-next-line no-eval
const evaluateGlobally: (code: string) => unknown = eval;
const guarded = new Set<JsdomLibrary>();

function forwardingConsole(library: JsdomLibrary, likeJest: boolean): VirtualConsole {
  const virtualConsole = new library.VirtualConsole();
  for (const method of CONSOLE_METHODS)
    virtualConsole.on(method, (...args) => Reflect.apply(console[method], console, args));
  // Tests read what `console.error` was given: Jest passes the error on whole, and Vitest leaves it to jsdom.
  const error = (...args: unknown[]): void => console.error(...args);
  if (likeJest) virtualConsole.on('jsdomError', error);
  else (virtualConsole.forwardTo ?? virtualConsole.sendTo)?.call(virtualConsole, Object.create({ error }));
  return virtualConsole;
}

function constructorOptions(library: JsdomLibrary, { options, likeJest }: EnvironmentRequest): object {
  const { html: _html, console: _console, userAgent, cookieJar, ...rest } = options;
  const { ResourceLoader, CookieJar } = library;
  return {
    url: likeJest ? 'http://localhost/' : 'http://localhost:3000',
    pretendToBeVisual: true,
    virtualConsole: forwardingConsole(library, likeJest),
    resources: userAgent ? (ResourceLoader ? new ResourceLoader({ userAgent }) : { userAgent }) : undefined,
    cookieJar: cookieJar ? new CookieJar() : undefined,
    ...rest,
    // With it jsdom would make a realm of its own, whose errors, arrays and promises are not the tests'.
    runScripts: undefined,
  };
}

/** Scripts and inline handlers run in the tests' realm. `eval` keeps what they declare deletable. */
function enableScripts(window: LibraryWindow, overlay: Overlay): void {
  const { runInContext } = vm;
  if (window._settings) (window._settings as { runScripts: string }).runScripts = 'dangerously';
  else window._runScripts = 'dangerously';
  implementationOf<{ _parseOptions: { scriptingEnabled: boolean } }>(window.document)._parseOptions.scriptingEnabled =
    true;
  overlay.set(vm, 'runInContext', (code: string, context: object, options?: vm.RunningCodeOptions) =>
    context === window || context === realGlobal ? evaluateGlobally(code) : runInContext(code, context, options),
  );
}

/** An error in a listener is uncaught, unless the test listens for the window's errors itself. */
function reportUncaughtErrors(window: LibraryWindow): void {
  const target = implementationOf<{ _eventListeners: { error: unknown[] } }>(window);
  (window as unknown as EventTarget).addEventListener('error', (event) => {
    const { error } = event as { error?: unknown };
    if (error === undefined || error === null || target._eventListeners.error.length > 1) return;
    event.preventDefault();
    realProcess.emit('uncaughtException', error as Error);
  });
}

function globalsToKeep(likeJest: boolean): string[] {
  if (!likeJest) return [...NODE_GLOBALS, ...URL_CLASSES, ...FETCH_CLASSES];
  const fromWindow: string[] = jsdomHasOwnClocks() ? [...TIMER_NAMES, 'performance', 'Performance'] : [];
  return [...NODE_GLOBALS.filter((name) => !fromWindow.includes(name)), ...URL_CLASSES];
}

export function openJsdom(request: EnvironmentRequest): Environment & { dom: object } {
  const { options, likeJest } = request;
  const library = loadJsdom(findLibrary('jsdom', 'jest-environment-jsdom', request));
  const nodeClasses = likeJest ? undefined : nodeWebClasses();
  const globalPrototype = getPrototypeOf(realGlobal);
  const overlay = createOverlay();
  let close: (() => void) | undefined;

  /** Before the page is parsed, since its scripts need the globals. */
  function beforeParse(window: LibraryWindow): void {
    close = (window.close as () => void).bind(window);
    if (!guarded.has(library)) guardClasses(window, SHARED_CLASSES);
    guarded.add(library);
    if (nodeClasses) bridgeToNode(window, nodeClasses, overlay);
    else for (const key of ['fetch', 'Request', 'Response']) overlay.hide(realGlobal, key);
    exposeWindow(window, overlay, { keep: globalsToKeep(likeJest), isLive: (key) => key.startsWith('_') });
    standInForWindow(window, overlay);
    setPrototypeOf(realGlobal, getPrototypeOf(window));
    if ((options.runScripts ?? 'dangerously') === 'dangerously') enableScripts(window, overlay);
    reportUncaughtErrors(window);
  }

  function leave(): void {
    try {
      close?.();
    } finally {
      setPrototypeOf(realGlobal, globalPrototype);
      overlay.remove();
    }
  }

  setJsdomTimers(likeJest ? { ...nodeTimers, queueMicrotask } : realGlobal);
  try {
    const html = typeof options.html === 'string' ? options.html : '<!DOCTYPE html>';
    const dom = new library.JSDOM(html, { ...constructorOptions(library, request), beforeParse });
    if (!likeJest) overlay.set(realGlobal, 'jsdom', dom);
    return { dom, leave: async () => leave() };
  } catch (error) {
    leave();
    throw error;
  }
}
