import type { FeatureTable } from "../../cargo/package.ts";

/** Cargo allows none of the separators in a feature's name. */
const SEPARATOR = /[;=,]/;
const SEARCHES_BEFORE_INDEXING = 24;
const NO_VALUES: readonly string[] = [];

/** Packs features into one string, such as `;default=std,alloc;std=;`. Returns undefined if a name is invalid. */
export function packFeatures(features: ReadonlyMap<string, readonly string[]>): string | undefined {
  let packed = ";";
  let written = "";
  features.forEach((values, name) => {
    packed += `${name}=${values.join(",")};`;
    written += name + values.join("");
  });
  return SEPARATOR.test(written) ? undefined : packed;
}

/** Some crates have thousands of features and few of them on, so a feature is unpacked only when it is asked for. */
export class PackedFeatures implements FeatureTable {
  private readonly packed: string;
  private searches = 0;
  private index: ReadonlyMap<string, string> | undefined;

  constructor(packed: string) {
    this.packed = packed;
  }

  has(name: string): boolean {
    return this.listOf(name) !== undefined;
  }

  get(name: string): readonly string[] | undefined {
    const list = this.listOf(name);
    return list === "" ? NO_VALUES : list?.split(",");
  }

  keys(): Iterable<string> {
    return this.indexed().keys();
  }

  private listOf(name: string): string | undefined {
    if (++this.searches > SEARCHES_BEFORE_INDEXING) return this.indexed().get(name);
    const entry = this.packed.indexOf(`;${name}=`);
    if (entry < 0 || SEPARATOR.test(name)) return undefined;
    const start = entry + name.length + 2;
    return this.packed.slice(start, this.packed.indexOf(";", start));
  }

  private indexed(): ReadonlyMap<string, string> {
    if (this.index) return this.index;
    const index = new Map<string, string>();
    const parts = this.packed.split(/[;=]/);
    for (let at = 1; at + 1 < parts.length; at += 2) index.set(parts[at] ?? "", parts[at + 1] ?? "");
    this.index = index;
    return index;
  }
}
