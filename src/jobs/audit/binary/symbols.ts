import { occurrences } from "./containers.ts";
import { namesInSymbol, withoutArguments } from "./demangle.ts";

const LONGEST_SYMBOL = 2048;

/**
 * Tells which functions, given by their paths, a binary names. Mangled names are sought in all its bytes, so one way
 * serves each format's symbol table, and debug information adds the functions that were inlined.
 */
export function functionFinder(bytes: Buffer): (paths: readonly string[]) => string[] {
  let symbols: string[] | undefined;
  return (paths) =>
    paths.filter((path) => {
      symbols ??= symbolsIn(bytes);
      const wanted = withoutArguments(path).split("::");
      const candidates = symbols.filter((symbol) => wanted.every((name) => symbol.includes(name)));
      return candidates.some((symbol) => isSameFunction(wanted, namesInSymbol(symbol) ?? []));
    });
}

function symbolsIn(bytes: Buffer): string[] {
  const symbols = new Set<string>();
  for (const at of [...occurrences(bytes, "_ZN"), ...occurrences(bytes, "_R")]) {
    const rest = bytes.subarray(at, at + LONGEST_SYMBOL);
    symbols.add(rest.toString("latin1", 0, Math.max(rest.indexOf(0), 0)));
  }
  return [...symbols];
}

/** An advisory gives the public path, which skips the private modules that a symbol goes through. */
function isSameFunction(wanted: readonly string[], names: readonly string[]): boolean {
  if (wanted[0] !== names[0] || wanted.at(-1) !== names.at(-1)) return false;
  return names.reduce((found, name) => found + Number(name === wanted[found]), 0) >= wanted.length;
}
