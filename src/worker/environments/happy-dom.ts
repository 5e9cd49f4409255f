import { realGlobal } from '../isolation/primordials.ts';
import type { Environment, EnvironmentRequest } from './environment.ts';
import { exposeWindow, guardClasses, type LibraryWindow, NODE_GLOBALS } from './global-window.ts';
import { findLibrary, loadLibrary } from './library.ts';
import { createOverlay } from './overlay.ts';

interface HappyWindow extends LibraryWindow {
  document: object;
  happyDOM: { close?(): Promise<void>; cancelAsync(): void };
}

interface HappyLibrary {
  GlobalWindow: new (options: object) => HappyWindow;
}

const libraries = new Map<string, HappyLibrary>();

export async function openHappyDom(request: EnvironmentRequest): Promise<Environment> {
  const entry = findLibrary('happy-dom', '@happy-dom/jest-environment', request);
  const known = libraries.get(entry);
  const library = known ?? loadLibrary('happy-dom', entry, () => require(entry) as HappyLibrary);
  libraries.set(entry, library);
  const window = new library.GlobalWindow({
    url: request.likeJest ? 'http://localhost/' : 'http://localhost:3000',
    ...request.options,
    console,
    // Captured errors would only be printed, and the test that caused them would pass.
    settings: { ...(request.options.settings as object | undefined), disableErrorCapturing: true },
  });
  // Nearly all of its classes are the same in every window.
  if (!known) guardClasses(window, /^[A-Z]/);
  const overlay = createOverlay();
  exposeWindow(window, overlay, { keep: NODE_GLOBALS, isLive: (_key, value) => typeof value !== 'function' });
  overlay.define(window.document, 'defaultView', { get: () => realGlobal });
  const { happyDOM } = window;
  return {
    async leave() {
      try {
        await (happyDOM.close ? happyDOM.close() : happyDOM.cancelAsync());
      } finally {
        overlay.remove();
      }
    },
  };
}
