/** The types of the values that global set-up provides. Add your own keys by declaration merging. */
export interface Provided {
  // oxlint-disable-next-line typescript/no-explicit-any
  [key: string]: any;
}

let pending: Record<string, unknown> = {};
let copies = new Map<string, unknown>();
const clone = structuredClone;

/** Called before each file, which gets copies of its own. */
export function setProvided(values: Record<string, unknown>): void {
  pending = values;
  copies = new Map();
}

/** A value that global set-up handed to `provide`, or undefined. */
export function inject<Key extends keyof Provided & string>(key: Key): Provided[Key] {
  if (!copies.has(key) && Object.hasOwn(pending, key)) copies.set(key, clone(pending[key]));
  return copies.get(key) as Provided[Key];
}
