import { groupBy } from "../base/group-by.ts";
import { compareText } from "../base/ordering.ts";
import type { BundledWork } from "../evidence/bundled/facts.ts";
import type { CrateLicense } from "../evidence/licenses/gather.ts";
import { formatTerm } from "../evidence/licenses/spdx/format.ts";
import { nameAndVersion } from "../policy/diagnostics/labels.ts";
import type { Crate } from "../project/graph/crate.ts";
import { printableJson } from "./json/text.ts";
import { safeLine } from "./terminal/safe-text.ts";
import type { Styles } from "./terminal/styles.ts";

export const LIST_FORMATS = ["human", "json", "tsv"] as const;
export const LIST_LAYOUTS = ["license", "crate"] as const;

export interface ListOptions {
  readonly format: (typeof LIST_FORMATS)[number];
  readonly layout: (typeof LIST_LAYOUTS)[number];
}

/** A listing holds the terms of the license expressions, by crate and by license. */
interface Listing {
  /** Crates are in graph order, and a crate's licenses in the order written. */
  readonly byCrate: ReadonlyMap<Crate, readonly string[]>;
  /** Licenses are in the order of their ids. */
  readonly byLicense: readonly (readonly [string, readonly Crate[]])[];
  readonly unlicensed: readonly Crate[];
  readonly bundled: Bundled;
  /** Each key is a whole expression, since a choice is no addition. */
  readonly byBundledLicense: readonly (readonly [string, readonly Crate[]])[];
}

type Bundled = ReadonlyMap<Crate, readonly BundledWork[]>;

/** Writes the output of `deny list`, byte for byte cargo-deny's apart from colour and bundled licenses. */
export function formatList(
  licenses: readonly CrateLicense[],
  bundled: Bundled,
  { format, layout }: ListOptions,
  styles: Styles,
): string {
  const listing = listingOf(licenses, bundled);
  if (format === "tsv") return tsv(listing);
  if (format === "json")
    return printableJson(JSON.stringify((layout === "license" ? jsonByLicense : jsonByCrate)(listing)));
  return layout === "license" ? humanByLicense(listing, styles) : humanByCrate(listing, styles);
}

function listingOf(licenses: readonly CrateLicense[], bundled: Bundled): Listing {
  const byCrate = new Map(
    licenses.map(({ crate, expression }) => [crate, [...new Set(expression?.terms.map(formatTerm))]]),
  );
  return {
    byCrate,
    byLicense: inverted([...byCrate]),
    unlicensed: licenses.filter(({ expression }) => !expression).map(({ crate }) => crate),
    bundled,
    byBundledLicense: inverted([...bundled.keys()].map((crate) => [crate, bundledLicenses(crate, bundled)])),
  };
}

function inverted(byCrate: readonly (readonly [Crate, readonly string[]])[]): Listing["byLicense"] {
  const uses = byCrate.flatMap(([crate, terms]) => terms.map((term) => ({ crate, term })));
  return [...groupBy(uses, ({ term }) => term)]
    .map(([term, group]) => [term, group.map(({ crate }) => crate)] as const)
    .sort(([a], [b]) => compareText(a, b));
}

function bundledLicenses(crate: Crate, bundled: Bundled): string[] {
  return [...new Set(bundled.get(crate)?.map(({ license }) => license))];
}

function asBundled(license: string): string {
  return `${license} [bundled]`;
}

function shortId(crate: Crate): string {
  return safeLine(nameAndVersion(crate));
}

function fullId({ name, version, source }: Crate): string {
  return `${name} ${version} ${source.id}`;
}

function humanLine(heading: string, items: readonly string[], styles: Styles): string {
  return `${heading} (${styles.strong(String(items.length))}): ${items.join(", ")}\n`;
}

/** Marks the crates that need a second look: those with several licenses, or none. */
function styledCrate(crate: Crate, { byCrate }: Listing, styles: Styles): string {
  const count = byCrate.get(crate)?.length;
  return count === 1 ? shortId(crate) : (count ? styles.warning : styles.error)(shortId(crate));
}

function humanByLicense(listing: Listing, styles: Styles): string {
  const { byLicense, unlicensed, byBundledLicense } = listing;
  const line = (heading: string, crates: readonly Crate[]): string =>
    humanLine(
      heading,
      crates.map((crate) => styledCrate(crate, listing, styles)),
      styles,
    );
  const lines = [
    ...byLicense.map(([license, crates]) => line(styles.help(license), crates)),
    ...byBundledLicense.map(([license, crates]) => line(styles.help(asBundled(license)), crates)),
  ];
  return lines.join("") + (unlicensed.length > 0 ? line(styles.error("Unlicensed"), unlicensed) : "");
}

function humanByCrate(listing: Listing, styles: Styles): string {
  return [...listing.byCrate]
    .map(([crate, terms]) =>
      humanLine(
        styledCrate(crate, listing, styles),
        [...terms, ...bundledLicenses(crate, listing.bundled).map(asBundled)].map((term) => styles.help(term)),
        styles,
      ),
    )
    .join("");
}

function jsonByLicense({ byLicense, unlicensed, byBundledLicense }: Listing): object {
  return {
    licenses: byLicense.map(([license, crates]) => [license, crates.map(fullId)]),
    unlicensed: unlicensed.map(fullId),
    ...(byBundledLicense.length > 0 && {
      bundled: byBundledLicense.map(([license, crates]) => [license, crates.map(fullId)]),
    }),
  };
}

function jsonByCrate({ byCrate, bundled }: Listing): object {
  const worksOf = (crate: Crate): object[] | undefined =>
    bundled.get(crate)?.map(({ license, path, file, fileCount, reason, copyrights }) => {
      return { license, path, file, files: fileCount, reason, copyrights };
    });
  return Object.fromEntries(
    [...byCrate].map(([crate, licenses]) => [fullId(crate), { licenses, bundled: worksOf(crate) }]),
  );
}

function tsv({ byCrate, byLicense, unlicensed, byBundledLicense }: Listing): string {
  const columns = byLicense.map(([license]) => license);
  const rows = [...byCrate].map(([crate, terms]) => [
    shortId(crate),
    ...columns.map((column) => (terms.includes(column) ? "X" : "")),
    ...(terms.length === 0 ? ["X"] : unlicensed.length > 0 && byBundledLicense.length > 0 ? [""] : []),
    ...byBundledLicense.map(([, crates]) => (crates.includes(crate) ? "X" : "")),
  ]);
  const header = [
    "crate",
    ...columns,
    ...(unlicensed.length > 0 ? ["Unlicensed"] : []),
    ...byBundledLicense.map(([license]) => asBundled(license)),
  ];
  return [header, ...rows].map((cells) => `${cells.join("\t")}\n`).join("");
}
