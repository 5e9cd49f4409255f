const { apply, construct } = Reflect;

/**
 * Has `before` called ahead of each call of `owner[name]`, which keeps its name, length and properties. Returns the
 * way to undo it.
 */
export function intercept(owner: object, name: PropertyKey, before: (args: unknown[]) => void): () => void {
  const members = owner as Record<PropertyKey, unknown>;
  const original = members[name];
  if (typeof original !== 'function') return () => {};
  const proxy = new Proxy(original, {
    apply(target, self, args): unknown {
      before(args);
      return apply(target, self, args);
    },
    construct(target, args, newTarget): object {
      before(args);
      return construct(target, args, newTarget);
    },
  });
  members[name] = proxy;
  return () => void (members[name] = original);
}
