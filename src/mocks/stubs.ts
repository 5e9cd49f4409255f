/** Vite keeps these as booleans in `import.meta.env`. */
const BOOLEAN_ENV = new Set(['DEV', 'PROD', 'SSR']);

const globals = new Map<PropertyKey, PropertyDescriptor | undefined>();
const variables = new Map<string, string | undefined>();

export function stubGlobal(name: PropertyKey, value: unknown): void {
  if (!globals.has(name)) globals.set(name, Object.getOwnPropertyDescriptor(globalThis, name));
  Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: true });
}

export function unstubAllGlobals(): void {
  for (const [name, descriptor] of globals) {
    if (descriptor) Reflect.defineProperty(globalThis, name, descriptor);
    else Reflect.deleteProperty(globalThis, name);
  }
  globals.clear();
}

function setVariable(name: string, value: string | undefined): void {
  if (value === undefined) delete process.env[name];
  else process.env[name] = value;
}

export function stubEnv(name: string, value: string | boolean | undefined): void {
  if (!variables.has(name)) variables.set(name, process.env[name]);
  if (BOOLEAN_ENV.has(name) && typeof value === 'boolean') setVariable(name, value ? '1' : '');
  else setVariable(name, value === undefined ? undefined : String(value));
}

export function unstubAllEnvs(): void {
  for (const [name, value] of variables) setVariable(name, value);
  variables.clear();
}
