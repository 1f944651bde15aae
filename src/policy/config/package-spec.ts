import { groupBy } from "../../base/group-by.ts";
import type { KeyPlace } from "../../base/place.ts";
import {
  type Comparator,
  fitsComparator,
  formatRequirement,
  type Requirement,
  satisfies,
  tryParseRequirement,
} from "../../project/cargo/requirement.ts";
import {
  areCompatible,
  compareVersions,
  parseVersion,
  tryParseVersion,
  type Version,
} from "../../project/cargo/version.ts";
import type { Edit } from "../diagnostics/diagnostic.ts";
import { aboutEntry, type Identity } from "../diagnostics/identity.ts";
import type { Problems } from "./problems.ts";
import { type JsonSchema, refine, type Shape, shorthand, string } from "./shape.ts";
import { type Fields, optional, reportMissingKey, type Table, table } from "./table.ts";

/** A spec is a name with an optional version requirement. The source plays no part. */
export interface PackageSpec {
  readonly name: string;
  /** If this is absent or `*`, every version matches, prereleases too. */
  readonly requirement: Requirement | undefined;
  /** A spec that forbids something sets this, since Cargo's rule against prereleases would let them through. */
  readonly coversPrereleases?: boolean;
  /** If this is set, the name `*` stands for every crate. */
  readonly coversEveryName?: boolean;
  /** This points at the string that holds the name. */
  readonly place: KeyPlace;
}

export interface NameAndVersion {
  readonly name: string;
  readonly version: string;
}

/** `place` is the whole entry, `spec.place` the string with the name. */
export type SpecEntry<F extends Fields> = Table<F> & { readonly spec: PackageSpec };

export function matchesSpec(spec: PackageSpec, { name, version }: NameAndVersion): boolean {
  if (spec.name !== name && !spec.coversEveryName) return false;
  const { requirement = [] } = spec;
  if (requirement.length === 0) return true;
  const parsed = parseVersion(version);
  return spec.coversPrereleases
    ? requirement.every((comparator) => liesInside(parsed, comparator))
    : satisfies(parsed, requirement);
}

/** A bound goes by the order of versions, and a series such as `1.2` holds every version with those numbers. */
function liesInside(version: Version, comparator: Comparator): boolean {
  const { operator, minor = 0, patch } = comparator;
  if (patch !== undefined) return fitsComparator(version, comparator);
  if (operator === "<" || operator === ">=") return fitsComparator(version, { ...comparator, minor, patch: 0 });
  return fitsComparator(parseVersion(`${version.major}.${version.minor}.${version.patch}`), comparator);
}

/** Tells whether the spec names one version, to which an update of one of the packages could lead. */
export function isAheadOf({ name, requirement = [] }: PackageSpec, packages: readonly NameAndVersion[]): boolean {
  const version = formatRequirement(requirement).replace(/^=/, "");
  if (!tryParseVersion(version)) return false;
  const locked = packages.filter((each) => each.name === name).map((each) => each.version);
  const compatible = locked.filter((each) => areCompatible(each, version));
  const nearest = compatible.length > 0 ? compatible : locked;
  return nearest.length > 0 && nearest.every((each) => compareVersions(each, version) < 0);
}

/** Equal specs give equal text, however they were written. */
export function formatSpec({ name, requirement }: PackageSpec): string {
  if (!requirement) return name;
  const versions = formatRequirement(requirement);
  return requirement.length === 1 && versions.startsWith("=") ? `${name}@${versions.slice(1)}` : `${name}:${versions}`;
}

/** Gives the entries that match a package, in the order written and with `*` last, without trying other names. */
export function specMatcher<Entry extends { readonly spec: PackageSpec }>(
  entries: readonly Entry[],
): (candidate: NameAndVersion) => readonly Entry[] {
  const byName = groupBy(entries, ({ spec }) => spec.name);
  const forEveryName = entries.filter(({ spec }) => spec.coversEveryName);
  return (candidate) =>
    (byName.get(candidate.name) ?? []).concat(forEveryName).filter(({ spec }) => matchesSpec(spec, candidate));
}

const FORMS = 'write "name", "name@1.2.3" for one version, or "name:>=1.2, <2" for a range';

function readSpec(text: string, place: KeyPlace, problems: Problems): PackageSpec | undefined {
  const isExact = text.includes("@");
  const split = text.indexOf(isExact ? "@" : ":");
  if (text === "" || (split >= 0 && split === text.length - 1)) {
    return problems.error(place, `the ${text ? "version" : "package spec"} is empty`, {
      code: "wanted",
      remedy: FORMS,
    });
  }
  if (split < 0) return { name: text, requirement: undefined, place };
  const [name, versions] = [text.slice(0, split), text.slice(split + 1)];
  const versionPlace = { ...place, within: { start: split + 1, end: text.length } };
  if (isExact && !/^[a-z0-9]/i.test(versions)) {
    const remedy = `write "${name}:${versions}"`;
    const edits: Edit[] | undefined = tryParseRequirement(versions)
      ? [{ kind: "set", place, value: `${name}:${versions}` }]
      : undefined;
    return problems.error(versionPlace, "'@' takes a version, not a range", { code: "custom", remedy, edits });
  }
  const requirement = readRequirement(versions, versionPlace, problems)?.map((comparator, index) =>
    isExact && index === 0 ? { ...comparator, operator: "=" as const } : comparator,
  );
  return requirement && { name, requirement, place };
}

function readRequirement(text: string, place: KeyPlace, problems: Problems): Requirement | undefined {
  return (
    tryParseRequirement(text) ??
    problems.error(place, `'${text}' is not a version requirement`, {
      code: "custom",
      remedy: 'write it as in Cargo.toml, such as "1.2", "=1.2.3" or ">=1.2, <2"',
    })
  );
}

const specFields = {
  crate: optional(refine(string, readSpec), "The crate: `name`, `name@version` or `name:requirement`."),
  name: optional(string, "The crate's name, in place of `crate`."),
  version: optional(refine(string, readRequirement), "A version requirement, with `name`."),
};

/** The spec may be a string, or a table that also holds `fields`. */
export function specEntry<F extends Fields>(fields: F): Shape<SpecEntry<F>> {
  const written = table({ ...specFields, ...fields });
  return refine(
    shorthand("crate", {
      read(setting, problems): SpecEntry<F> | undefined {
        if (setting.kind === "table" && !setting.entries.has("crate") && !setting.entries.has("name")) {
          reportMissingKey(setting, "crate", problems);
        }
        // The compiler cannot take a mapped type of two spread generics apart again.
        const entry = written.read(setting, problems) as (Table<F> & Table<typeof specFields>) | undefined;
        const spec = entry && specOf(entry, problems);
        return spec && { ...entry, spec };
      },
      schema: (): JsonSchema => ({ ...written.schema(), oneOf: [{ required: ["crate"] }, { required: ["name"] }] }),
    }),
    (entry) => entry,
    { title: "package spec" },
  );
}

function specOf(entry: Table<typeof specFields>, problems: Problems): PackageSpec | undefined {
  const { crate, name, version, places } = entry;
  const surplus = places.crate && (places.name ?? places.version);
  if (surplus) {
    const message = `'${surplus.keyPath.at(-1)}' cannot stand beside 'crate'`;
    return problems.error({ ...surplus, part: "key" }, message, { code: "unexpected-keys", remedy: FORMS });
  }
  return name !== undefined && places.name ? { name, requirement: version, place: places.name } : crate;
}

/** The spec's version is part of the identity, even where it is written under a key of its own. */
export function aboutSpec(spec: PackageSpec, ...details: string[]): Identity {
  const isSplit = spec.requirement && spec.place.keyPath.at(-1) === "name";
  return aboutEntry(spec.place, { details: isSplit ? [formatSpec(spec), ...details] : details });
}
