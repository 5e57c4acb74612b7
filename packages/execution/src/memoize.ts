/** Plans and expressions are immutable, so what is derived from one is kept for as long as it lives. */
export function memoize<Source extends object, Derived>(
  derive: (source: Source) => Derived,
): (source: Source) => Derived {
  const cache = new WeakMap<Source, Derived>();
  return (source) => {
    let derived = cache.get(source);
    if (derived === undefined) {
      derived = derive(source);
      cache.set(source, derived);
    }
    return derived;
  };
}
