import { append, define, deleteProperty, getOwnPropertyDescriptor } from '../isolation/primordials.ts';

/** Properties laid over shared objects for the life of one window. */
export interface Overlay {
  define(object: object, key: PropertyKey, descriptor: PropertyDescriptor): void;
  set(object: object, key: PropertyKey, value: unknown): void;
  hide(object: object, key: PropertyKey): void;
  remove(): void;
}

export function createOverlay(): Overlay {
  const covered: { object: object; key: PropertyKey; was: PropertyDescriptor | undefined }[] = [];
  function cover(object: object, key: PropertyKey): PropertyDescriptor | undefined {
    const was = getOwnPropertyDescriptor(object, key);
    append(covered, { object, key, was });
    return was;
  }
  return {
    define(object, key, descriptor) {
      cover(object, key);
      define(object, key, { ...descriptor, configurable: true });
    },
    set(object, key, value) {
      const enumerable = cover(object, key)?.enumerable ?? true;
      define(object, key, { value, writable: true, configurable: true, enumerable });
    },
    hide(object, key) {
      cover(object, key);
      deleteProperty(object, key);
    },
    remove() {
      for (let i = covered.length - 1; i >= 0; i--) {
        const { object, key, was } = covered[i] as (typeof covered)[number];
        if (was) define(object, key, was);
        else deleteProperty(object, key);
      }
    },
  };
}
