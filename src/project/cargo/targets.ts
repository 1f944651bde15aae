import type { Predicate } from "./platform.ts";
import table from "./target-table.json" with { type: "json" };

/** These are the values of `cfg` keys on one platform. A bare flag has the value `undefined`. */
export type CfgValues = readonly Predicate[];

const rows: ReadonlyMap<string, string> = new Map(Object.entries(table.targets));

const ARCHITECTURE_KEYS: ReadonlySet<string> = new Set([
  "target_arch",
  "target_endian",
  "target_pointer_width",
  "target_has_atomic",
]);

export function builtInTriples(): string[] {
  return [...rows.keys()];
}

/** Gives what rustc reports for a triple. A triple that the table lacks is pieced together from similar ones. */
export function cfgValuesOf(triple: string): CfgValues | undefined {
  const row = rows.get(triple);
  return row === undefined ? guessValues(triple) : expand(row);
}

function expand(row: string): CfgValues {
  const cells = row.split("|");
  return table.columns.split("|").flatMap((key, column) => {
    const values = (cells[column] ?? "").split(" ");
    const isList = key === "target_family" || key === "target_has_atomic" || key === "target_feature";
    const pairs = values.filter((value) => value !== "" || !isList).map((value) => ({ key, value }));
    const flags = key === "target_family" ? values.filter((family) => family === "unix" || family === "windows") : [];
    return [...pairs, ...flags.map((flag) => ({ key: flag, value: undefined }))];
  });
}

function guessValues(triple: string): CfgValues | undefined {
  const [architecture, vendor = "", ...system] = triple.split("-");
  const triples = builtInTriples();
  const sameArchitecture = triples.find((known) => known.startsWith(`${architecture}-`));
  const sameSystem = [system.join("-"), system[0], vendor]
    .map((ending) => triples.find((known) => known.endsWith(`-${ending}`) || known.endsWith(`-${ending}-gnu`)))
    .find((known) => known !== undefined);
  if (!sameArchitecture || !sameSystem) return undefined;
  const valuesOf = (known: string): CfgValues => expand(rows.get(known) ?? "");
  return [
    ...valuesOf(sameArchitecture).filter(({ key }) => ARCHITECTURE_KEYS.has(key)),
    ...valuesOf(sameSystem).filter(
      ({ key }) => !ARCHITECTURE_KEYS.has(key) && !/^target_(?:vendor|feature)$/.test(key),
    ),
    { key: "target_vendor", value: system.length > 0 ? vendor : "unknown" },
  ];
}

export function isAmong(predicate: Predicate, values: CfgValues): boolean {
  return values.some(({ key, value }) => key === predicate.key && value === predicate.value);
}

export function isBuiltIn(triple: string): boolean {
  return rows.has(triple);
}

export function isTabulatedKey(key: string): boolean {
  return table.columns.split("|").includes(key);
}

/** Lists the target features that are on by default, but that only a nightly rustc reports. */
export function unstableFeaturesOf(triple: string): string[] {
  const byTriple: Readonly<Record<string, string>> = table.unstableFeatures;
  return isBuiltIn(triple) ? (byTriple[triple]?.split(" ") ?? []) : [];
}

/** Maps each stable target feature of an architecture to all that it implies. */
export function impliedFeaturesOf(architecture: string): ReadonlyMap<string, readonly string[]> {
  const byArchitecture: Readonly<Record<string, Readonly<Record<string, string>>>> = table.impliedFeatures;
  const entries = Object.entries(byArchitecture[architecture] ?? {});
  return new Map(entries.map(([name, implied]) => [name, implied.split(" ").filter(Boolean)]));
}
