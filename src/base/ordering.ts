/** Orders by UTF-16 code unit: the same on every machine, and without the cost of loading a collator. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
