import { groupBy } from "../../base/group-by.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { directDependents } from "../../project/graph/queries.ts";
import { pathsTo } from "../inclusion/paths.ts";
import { safeLine } from "../terminal/safe-text.ts";

interface Duplicate {
  readonly name: string;
  /** The oldest comes first. */
  readonly versions: readonly Crate[];
  /** Under `--since`, this made it new. */
  readonly news: string | undefined;
}

/** A family has one cause. Its first duplicate is the one that the others hang on. */
type Family = Duplicate[];

const MOST_HOLDERS = 2;

/** Gives a line for each cause of duplicates: who holds the older versions, and of which crates. */
export function duplicateLines(diagnostics: readonly Diagnostic[]): string[] {
  const duplicates = diagnostics.flatMap(({ subjects = [], worsenedBy }) => {
    const versions = subjects.map(({ crate }) => crate).sort((a, b) => compareVersions(a.version, b.version));
    return versions[0] ? { name: versions[0].name, versions, news: worsenedBy?.[0] } : [];
  });
  const entries = familiesOf(duplicates).map((family) => ({ family, holders: holdersOf(family.slice(0, 1)) }));
  return [...groupBy(entries, ({ holders }) => holders.join(" ")).values()].map((alike) => {
    const holders = alike[0]?.holders ?? [];
    const named = holders.slice(0, MOST_HOLDERS).join(", ") + (holders.length > MOST_HOLDERS ? " and others" : "");
    return safeLine(`${named || "the workspace"}: ${alike.map(({ family }) => describe(family)).join("; ")}`);
  });
}

function describe(family: Family): string {
  const [lead, ...others] = family;
  const versions = lead?.versions.map(({ version }) => version.replace(/\+.*/, "")).join(", ");
  const rest = others.map(({ name }) => name).sort();
  const news = lead?.news === undefined ? "" : ` (new: ${lead.news})`;
  return `${lead?.name} (${versions})${rest.length > 0 ? ` with ${rest.join(", ")}` : ""}${news}`;
}

function olderVersions(family: Family): Crate[] {
  return family.flatMap(({ versions }) => versions.slice(0, -1));
}

function dependentsOf(crates: readonly Crate[]): Crate[] {
  return crates.flatMap((crate) => directDependents(crate).map((dependent) => dependent.crate));
}

/** The user can change only members and their direct dependencies, so those are named, the nearest first. */
function holdersOf(family: Family): string[] {
  const paths = olderVersions(family).flatMap((crate) => pathsTo(crate).best);
  const names = paths
    .sort((a, b) => a.length - b.length)
    .map(({ first, length }) => (length === 1 ? `your ${first.from.name}` : first.to.name));
  return [...new Set(names)];
}

/**
 * Crates with one stem, such as `windows-sys` and `windows_i686_gnu`, are a family if one depends on the other. A family
 * whose older versions only other duplicates need then joins the one that needs them most.
 */
function familiesOf(duplicates: readonly Duplicate[]): Family[] {
  const familyOf = new Map<Crate, Family>();
  const enter = (family: Family, members: Family): void => {
    for (const { versions } of members) for (const crate of versions) familyOf.set(crate, family);
  };
  const families = duplicates.map((duplicate) => [duplicate]);
  for (const family of families) enter(family, family);
  const join = (cause: Family | undefined, family: Family | undefined): void => {
    if (!cause || !family || cause === family) return;
    enter(cause, family);
    cause.push(...family.splice(0));
  };

  for (const crate of [...familyOf.keys()]) {
    const relatives = dependentsOf([crate]).filter(({ name }) => stemOf(name) === stemOf(crate.name));
    for (const relative of relatives) join(familyOf.get(relative), familyOf.get(crate));
  }
  for (const family of families) {
    const outsiders = (members: Family): Crate[] =>
      dependentsOf(olderVersions(members)).filter((crate) => familyOf.get(crate) !== family);
    const ranked = family.map((duplicate) => ({ duplicate, count: outsiders([duplicate]).length }));
    family.splice(0, Infinity, ...ranked.sort((a, b) => b.count - a.count).map(({ duplicate }) => duplicate));
  }
  for (const family of families) {
    const causes = dependentsOf(olderVersions(family)).map((crate) => familyOf.get(crate));
    const outside = [...groupBy(causes, (cause) => cause)].filter(([cause]) => cause !== family);
    if (!causes.includes(undefined)) join(outside.sort(([, a], [, b]) => b.length - a.length)[0]?.[0], family);
  }
  return families.filter((family) => family.length > 0);
}

function stemOf(name: string): string {
  return name.replace(/[-_].*/, "");
}
