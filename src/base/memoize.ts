interface MapLike<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): unknown;
}

/** Works like `getOrInsertComputed` of `Map` and `WeakMap`, which Node.js 20 lacks. */
export function getOrInsert<Key, Value>(map: MapLike<Key, Value>, key: Key, compute: () => NoInfer<Value>): Value {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as Value;
  const value = compute();
  map.set(key, value);
  return value;
}

/** Makes a function that computes its result once for each argument. */
export function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => getOrInsert(known, key, () => compute(key));
}
