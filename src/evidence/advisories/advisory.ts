import type { AdvisoryRecord } from "../../policy/diagnostics/diagnostic.ts";
import type { RegistrySource } from "../../project/cargo/source.ts";

/** Requirements in Cargo's normal spelling. A version that meets none of them is affected. */
export interface SafeVersions {
  readonly patched: readonly string[];
  readonly unaffected: readonly string[];
}

/** The platforms and functions that have the flaw. An empty list means everywhere. */
export interface Affected {
  readonly arch: readonly string[];
  readonly os: readonly string[];
  /** The versions in which each function is affected, by its path. */
  readonly functions: Readonly<Record<string, readonly string[]>>;
}

/** An advisory tells of one flaw in one crate, whatever the format of its database. */
export interface Advisory {
  readonly id: string;
  readonly package: string;
  readonly title: string;
  readonly description: string;
  /** This and `withdrawn` have the form `YYYY-MM-DD`. */
  readonly date: string;
  readonly aliases: readonly string[];
  readonly related: readonly string[];
  readonly categories: readonly string[];
  readonly keywords: readonly string[];
  /** The CVSS vector, as written. */
  readonly cvss: string | undefined;
  /** A vulnerability has none. Other advisories have a word such as `unmaintained`. */
  readonly informational: string | undefined;
  readonly references: readonly string[];
  /** The registry that the package is from, if the advisory names one; otherwise crates.io. */
  readonly source: RegistrySource | undefined;
  readonly url: string | undefined;
  readonly withdrawn: string | undefined;
  readonly license: string;
  readonly expectDeleted: boolean;
  readonly versions: SafeVersions;
  readonly affected: Affected | undefined;
}

export type AdvisoryKind = "vulnerability" | "notice" | "unmaintained" | "unsound";

export function kindOf({ informational }: Advisory): AdvisoryKind {
  if (informational === undefined) return "vulnerability";
  return informational === "unmaintained" || informational === "unsound" ? informational : "notice";
}

/** Spells an advisory as the JSON of both cargo-deny and cargo-audit does. */
export function recordOf(advisory: Advisory): AdvisoryRecord {
  return {
    id: advisory.id,
    package: advisory.package,
    title: advisory.title,
    description: advisory.description,
    date: advisory.date,
    aliases: advisory.aliases,
    related: advisory.related,
    collection: "crates",
    categories: advisory.categories,
    keywords: advisory.keywords,
    cvss: advisory.cvss ?? null,
    informational: advisory.informational ?? null,
    references: advisory.references,
    source: advisory.source?.id ?? null,
    url: advisory.url ?? null,
    withdrawn: advisory.withdrawn ?? null,
    license: advisory.license,
    "expect-deleted": advisory.expectDeleted,
  };
}

const PAGES = new Map([
  ["RUSTSEC", "https://rustsec.org/advisories/"],
  ["CVE", "https://www.cve.org/CVERecord?id="],
  ["GHSA", "https://github.com/advisories/"],
  ["TALOS", "https://www.talosintelligence.com/reports/"],
]);

/** Gives the public page of an id, if its issuer has one. */
export function pageOf(id: string): string | undefined {
  const base = PAGES.get(id.slice(0, id.indexOf("-")));
  return base && base + id;
}
