import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { isWebAddress } from "../../base/net/address.ts";
import type { KeyPlace, TextFile } from "../../base/place.ts";
import { mergeTables } from "./merge.ts";
import type { Problems } from "./problems.ts";
import { withMovedKeys } from "./retired.ts";
import { settingsIn, type TableSetting } from "./setting.ts";
import { either, list, refine, type Shape, string } from "./shape.ts";
import { required, table } from "./table.ts";
import { sha256 } from "./values.ts";

export type RemoteReader = (url: string, sha256: string) => Promise<TextFile>;

export interface Inherited {
  readonly settings: TableSetting;
  readonly files: readonly TextFile[];
}

/** A file's `path` leaves out the query of its URL, so it cannot serve as the identity. */
interface PolicySource {
  readonly file: TextFile;
  readonly identity: string;
  /** This is the whole address, if the file came from one. */
  readonly url?: string;
}

/**
 * Merges a policy over all that it extends. Each file counts once, below the first one that names it. The first
 * of `drafts` for a file stands in for its text on disk.
 */
export async function inherit(
  own: TableSetting,
  reader: RemoteReader,
  problems: Problems,
  drafts: readonly TextFile[],
): Promise<Inherited> {
  const layers: TableSetting[] = [];
  const seen = new Set<string>();

  async function visit(settings: TableSetting, from: PolicySource, above: readonly PolicySource[]): Promise<void> {
    const chain = [...above, from];
    const listed = settings.entries.get("extends");
    for (const base of (listed && bases.read(listed, problems)) ?? []) {
      const origin = await open(base, from, reader, problems);
      if (!origin) continue;
      if (chain.some(({ identity }) => identity === origin.identity)) reportCycle(base, [...chain, origin], problems);
      else if (!seen.has(origin.identity)) {
        seen.add(origin.identity);
        const file = drafts.find((draft) => realPathOf(draft.path) === origin.identity) ?? origin.file;
        await visit(withMovedKeys(settingsIn(file)), origin, chain);
      }
    }
    layers.push({ ...settings, entries: new Map([...settings.entries].filter(([key]) => key !== "extends")) });
  }

  await visit(own, localOrigin(own.place.file), []);
  return {
    settings: layers.reduce((lower, upper) => mergeTables(upper, lower, problems)),
    files: layers.slice(0, -1).map(({ place }) => place.file),
  };
}

function localOrigin(file: TextFile): PolicySource {
  return { file, identity: realpathSync.native(file.path) };
}

async function open(
  base: Base,
  from: PolicySource,
  reader: RemoteReader,
  problems: Problems,
): Promise<PolicySource | undefined> {
  try {
    return base.kind === "path" ? openPath(base.path, from) : await openUrl(base, from, reader);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return problems.error(base.place, error.message, { notes: error.notes, remedy: error.remedy });
  }
}

function openPath(written: string, from: PolicySource): PolicySource {
  if (from.url !== undefined) {
    throw new Failure("a policy from a URL cannot extend a file on this machine", {
      remedy: `write { url = "${written}", sha256 = "..." } in it`,
    });
  }
  const path = resolve(dirname(from.file.path), written);
  const file = readTextFileIfPresent(path);
  if (file) return localOrigin(file);
  throw new Failure(`${path} does not exist`, { remedy: "correct the path, which starts at this file's directory" });
}

async function openUrl(
  { url, sha256 }: Base & { kind: "url" },
  from: PolicySource,
  reader: RemoteReader,
): Promise<PolicySource> {
  const address = URL.canParse(url, from.url) ? new URL(url, from.url).href : "";
  // The cache can hold an earlier content of the same address, so the pin is part of the identity.
  if (isWebAddress(address))
    return { file: await reader(address, sha256), identity: `${sha256} ${address}`, url: address };
  throw new Failure(`'${url}' is not an HTTP or HTTPS address`, { remedy: "name a local file by its path alone" });
}

function reportCycle(base: Base, chain: readonly PolicySource[], problems: Problems): void {
  problems.error(base.place, "policies extend each other in a cycle", {
    notes: [chain.map(({ file }) => file.path).join(" -> ")],
    remedy: "remove this entry",
  });
}

/** A base is a policy that another one extends. */
export type Base =
  | { readonly kind: "path"; readonly path: string; readonly place: KeyPlace }
  | { readonly kind: "url"; readonly url: string; readonly sha256: string; readonly place: KeyPlace };

const path = refine(
  string,
  (text, place, problems): Base | undefined =>
    /^[a-z][a-z0-9+.-]+:\/\//i.test(text)
      ? problems.error(place, "a URL must be pinned by the checksum of its content", {
          code: "custom",
          remedy: `write { url = "${text}", sha256 = "..." }, with what sha256sum prints for the file`,
        })
      : { kind: "path", path: text, place },
  { title: "path" },
);

const pinnedUrl = refine(
  table({
    url: required(string, "An HTTP or HTTPS address. In a file that came from a URL it may be relative."),
    sha256: required(sha256, "The checksum of the content."),
  }),
  ({ url, sha256: checksum, place }): Base => ({ kind: "url", url, sha256: checksum, place }),
);

export const bases: Shape<readonly Base[]> = list(either((setting) => setting.kind === "table", pinnedUrl, path));
