import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/text-file.ts";
import type { TextFile } from "../../base/place.ts";
import { type Base, bases } from "./extends.ts";
import { mergeTables } from "./merge.ts";
import { withMovedKeys } from "./moved-keys.ts";
import type { Problems } from "./problems.ts";
import { settingsIn, type TableSetting } from "./setting.ts";

export type RemoteReader = (url: string, sha256: string) => Promise<TextFile>;

export interface Inherited {
  readonly settings: TableSetting;
  readonly files: readonly TextFile[];
}

/** Merges a policy over all that it extends. Each file counts once, below the first one that names it. */
export async function inherit(own: TableSetting, reader: RemoteReader, problems: Problems): Promise<Inherited> {
  const layers: TableSetting[] = [];
  const seen = new Set<string>();

  async function visit(settings: TableSetting, chain: readonly TextFile[]): Promise<void> {
    const listed = settings.entries.get("extends");
    for (const base of (listed && bases.read(listed, problems)) ?? []) {
      const file = await open(base, reader, problems);
      if (!file) continue;
      const identity = identityOf(file);
      if (chain.some((above) => identityOf(above) === identity)) reportCycle(base, [...chain, file], problems);
      else if (!seen.has(identity)) {
        seen.add(identity);
        await visit(withMovedKeys(settingsIn(file)), [...chain, file]);
      }
    }
    layers.push({ ...settings, entries: new Map([...settings.entries].filter(([key]) => key !== "extends")) });
  }

  await visit(own, [own.place.file]);
  return {
    settings: layers.reduce((lower, upper) => mergeTables(upper, lower, problems)),
    files: layers.slice(0, -1).map(({ place }) => place.file),
  };
}

function isRemote({ path }: TextFile): boolean {
  return /^https?:\/\//.test(path);
}

function identityOf(file: TextFile): string {
  return isRemote(file) ? file.path : realpathSync.native(file.path);
}

async function open(base: Base, reader: RemoteReader, problems: Problems): Promise<TextFile | undefined> {
  try {
    return base.kind === "path" ? openPath(base.path, base.place.file) : await openUrl(base, reader);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return problems.error(base.place, error.message, { notes: error.notes, remedy: error.remedy });
  }
}

function openPath(written: string, from: TextFile): TextFile {
  if (isRemote(from)) {
    throw new Failure("a policy from a URL cannot extend a file on this machine", {
      remedy: `write { url = "${written}", sha256 = "..." } in it`,
    });
  }
  const path = resolve(dirname(from.path), written);
  const file = readTextFileIfPresent(path);
  if (file) return file;
  throw new Failure(`${path} does not exist`, { remedy: "correct the path, which starts at this file's directory" });
}

function openUrl({ url, sha256, place }: Base & { kind: "url" }, reader: RemoteReader): Promise<TextFile> {
  const from = isRemote(place.file) ? place.file.path : undefined;
  const address = URL.canParse(url, from) ? new URL(url, from).href : "";
  if (/^https?:\/\//.test(address)) return reader(address, sha256);
  throw new Failure(`'${url}' is not an HTTP or HTTPS address`, { remedy: "name a local file by its path alone" });
}

function reportCycle(base: Base, chain: readonly TextFile[], problems: Problems): void {
  problems.error(base.place, "policies extend each other in a cycle", {
    notes: [chain.map(({ path }) => path).join(" -> ")],
    remedy: "remove this entry",
  });
}
