import type { Loader } from './loader.ts';

let active: Loader | undefined;

export function setActiveLoader(loader: Loader): void {
  active = loader;
}

/** The loader of the test file that is running. */
export function activeLoader(): Loader {
  if (!active) throw new Error('Modules can be mocked only while Evergreen is running a test file.');
  return active;
}
