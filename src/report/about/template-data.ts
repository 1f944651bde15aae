import { join } from "node:path";
import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { AttributedCrate } from "../../evidence/licenses/attribution.ts";
import { licenseName } from "../../evidence/licenses/spdx/names.ts";
import { locatedAt, type PackageRecord } from "../../evidence/metadata/package.ts";

interface User {
  readonly crate: PackageRecord;
  readonly path: null;
}

interface License {
  readonly name: string;
  readonly id: string;
  readonly first_of_kind: boolean;
  readonly text: string;
  /** It is null for the standard text. */
  readonly source_path: string | null;
  readonly used_by: readonly User[];
}

interface Overview {
  readonly count: number;
  readonly name: string;
  readonly id: string;
  /** These are positions in `licenses`. */
  readonly indices: readonly number[];
  readonly text: string;
}

/** Templates and `--format json` get cargo-about's data, and `notices` if a crate has any. */
export interface TemplateData {
  readonly overview: readonly Overview[];
  readonly licenses: readonly License[];
  readonly crates: readonly { readonly package: PackageRecord; readonly license: string }[];
  readonly notices?: readonly { readonly crate: PackageRecord; readonly path: string; readonly text: string }[];
}

interface CrateWithDirectory extends AttributedCrate {
  readonly directory: string;
}

/** `locations` has the directory or archive of each crate. */
export function templateData(attributed: readonly AttributedCrate[], locations: readonly string[]): TemplateData {
  const crates = attributed.map((each, index) => {
    const directory = locations[index] ?? "";
    return { ...each, directory, record: locatedAt(directory, each.crate, each.record) };
  });
  const licenses = licensesOf(crates);
  const notices = crates.flatMap(({ record, notices }) =>
    notices.map(({ path, text }) => ({ crate: record, path, text })),
  );
  return {
    overview: overviewOf(licenses),
    licenses,
    crates: crates.map(({ record, stated }) => ({ package: record, license: stated?.text ?? "Unknown" })),
    ...(notices.length > 0 && { notices }),
  };
}

/** Crates share an entry when the license and the text are the same to the byte. */
function licensesOf(crates: readonly CrateWithDirectory[]): License[] {
  const uses = crates.flatMap(({ record, directory, uses }) =>
    uses.flatMap(({ licensee: { id }, texts }) =>
      texts.map(({ text, origin, path }) => {
        const source = path !== undefined && origin === "crate" ? join(directory, path) : path;
        return { id, text, record, source };
      }),
    ),
  );
  return sorted(groupBy(uses, ({ id }) => id)).flatMap(([id, ofLicense]) =>
    sorted(groupBy(ofLicense, ({ text }) => text)).map(([text, users], index) => ({
      name: licenseName(id),
      id,
      first_of_kind: index === 0,
      text,
      source_path: users[0]?.source ?? null,
      used_by: users
        .map(({ record }) => ({ crate: record, path: null }))
        .sort((a, b) => compareText(a.crate.id, b.crate.id)),
    })),
  );
}

function overviewOf(licenses: readonly License[]): Overview[] {
  return [...groupBy(licenses.entries(), ([, { id }]) => id)]
    .map(([id, entries]) => ({
      count: entries.reduce((sum, [, { used_by }]) => sum + used_by.length, 0),
      name: licenseName(id),
      id,
      indices: entries.map(([index]) => index),
      text: entries[0]?.[1].text ?? "",
    }))
    .sort((a, b) => b.count - a.count);
}

function sorted<T>(groups: ReadonlyMap<string, T>): [string, T][] {
  return [...groups].sort(([a], [b]) => compareText(a, b));
}
