// Node's `fetch` and jsdom each accept only their own blobs, forms and signals. These carry them across.
import { aroundCall } from '../isolation/intercept.ts';
import { realGlobal } from '../isolation/primordials.ts';
import type { LibraryWindow } from './global-window.ts';
import { implementationOf } from './jsdom-internals.ts';
import type { Overlay } from './overlay.ts';

type WebClasses = Pick<
  typeof globalThis,
  'Blob' | 'File' | 'FormData' | 'AbortController' | 'AbortSignal' | 'DOMException'
>;
type Callable = (...args: unknown[]) => unknown;

/** To be read before the window covers them. It loads Node's `fetch`, which must not build on a window's classes. */
export function nodeWebClasses(): WebClasses {
  const { Blob, File, FormData, AbortController, AbortSignal, DOMException } = globalThis;
  return { Blob, File, FormData, AbortController, AbortSignal, DOMException };
}

function toNodeBody(body: unknown, dom: WebClasses, node: WebClasses): unknown {
  if (body instanceof dom.Blob) {
    const { _buffer, _bytes } = implementationOf<{ _buffer?: Uint8Array; _bytes: Uint8Array }>(body);
    const parts = [_buffer ?? _bytes];
    const { type } = body;
    return body instanceof dom.File ? new node.File(parts, body.name, { type }) : new node.Blob(parts, { type });
  }
  if (!(body instanceof dom.FormData)) return body;
  const form = new node.FormData();
  body.forEach((value, name) => form.append(name, toNodeBody(value, dom, node) as string));
  return form;
}

function converting(target: unknown, convert: (args: unknown[]) => unknown[]): unknown {
  return new Proxy(target as Callable, {
    apply: (original, self, args) => Reflect.apply(original, self, convert(args)),
    construct: (original, args, newTarget) => Reflect.construct(original, convert(args), newTarget) as object,
  });
}

function acceptNodeSignals(window: LibraryWindow, dom: WebClasses, node: WebClasses): void {
  const twins = new WeakMap<AbortSignal, AbortSignal>();
  function twinOf(signal: AbortSignal): AbortSignal {
    const controller = new dom.AbortController();
    if (signal.aborted) controller.abort(signal.reason);
    else signal.addEventListener('abort', () => controller.abort(signal.reason), { once: true });
    twins.set(signal, controller.signal);
    return controller.signal;
  }
  aroundCall((window.EventTarget as typeof EventTarget).prototype, 'addEventListener', (call, args) => {
    const signal = (args[2] as { signal?: unknown } | null | undefined)?.signal;
    if (signal instanceof node.AbortSignal) {
      args[2] = Object.create(args[2] as object, { signal: { value: twins.get(signal) ?? twinOf(signal) } });
    }
    return call();
  });
}

export function bridgeToNode(window: LibraryWindow, node: WebClasses, overlay: Overlay): void {
  const dom = window as unknown as WebClasses;
  const bodyFirst = (args: unknown[]): unknown[] => args.map((arg, i) => (i === 0 ? toNodeBody(arg, dom, node) : arg));
  const bodyInOptions = (args: unknown[]): unknown[] => {
    const options = args[1] as { body?: unknown } | undefined;
    const body = toNodeBody(options?.body, dom, node);
    return body === options?.body ? args : [args[0], { ...options, body }];
  };
  overlay.set(realGlobal, 'fetch', converting(fetch, bodyInOptions));
  overlay.set(realGlobal, 'Request', converting(Request, bodyInOptions));
  overlay.set(realGlobal, 'Response', converting(Response, bodyFirst));
  overlay.set(URL, 'createObjectURL', converting(URL.createObjectURL, bodyFirst));
  acceptNodeSignals(window, dom, node);
  // An aborted `fetch` rejects with Node's kind.
  Object.defineProperty(dom.DOMException, Symbol.hasInstance, {
    value(this: { prototype: object }, value: object): boolean {
      const isNodes = this === dom.DOMException && value instanceof node.DOMException;
      return isNodes || Object.prototype.isPrototypeOf.call(this.prototype, value);
    },
  });
}
