/** Notes an object's own properties as they are now, and gives a function that puts them back. */
export function pristine(object: object): () => void {
  const descriptors = Object.getOwnPropertyDescriptors(object);
  return () => {
    for (const key of Reflect.ownKeys(object))
      if (!Object.hasOwn(descriptors, key)) Reflect.deleteProperty(object, key);
    for (const [key, descriptor] of Object.entries(descriptors)) Reflect.defineProperty(object, key, descriptor);
  };
}
