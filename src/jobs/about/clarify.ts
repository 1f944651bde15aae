import { basename, join, resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { displayUrl } from "../../base/net/address.ts";
import { TableReader } from "../../base/toml/table-reader.ts";
import { textOf } from "../../evidence/licenses/finder.ts";
import { cloneUrl, publishedRepository } from "../../evidence/licenses/texts/repository.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { packageTableOf } from "../../project/cargo/manifest.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import { CRATES_IO } from "../../project/cargo/source.ts";
import { tryParseVersion } from "../../project/cargo/version.ts";
import { DirectoryFiles } from "../../project/registry/contents/directory-files.ts";
import type { CrateFiles, CrateStore } from "../../project/registry/crate-store.ts";
import { openCrateStore } from "../../project/registry/store.ts";
import { type DraftSource, draftClarification } from "./policy/draft.ts";
import { DEFAULT_THRESHOLD } from "./policy/policy.ts";
import type { Markers } from "./policy/subsection.ts";

export interface ClarifyOptions {
  readonly subsections?: readonly Markers[];
  readonly threshold?: number;
  readonly offline?: boolean;
}

interface Request {
  readonly file: string;
  readonly from: "path" | "repo" | "crate";
  readonly location: readonly string[];
}

/** Drafts a clarification for `about.toml` from a license file. */
export async function clarify(environment: Environment, request: Request, options: ClarifyOptions): Promise<string> {
  const { subsections = [], threshold = DEFAULT_THRESHOLD, offline } = options;
  const path = request.file.replaceAll("\\", "/");
  const [first = "", second = ""] = request.location;
  const cargoConfig = loadCargoConfig(environment, environment.cwd);
  const store = openCrateStore({
    environment,
    cargoConfig,
    network: createNetwork(environment, cargoConfig, { offline }),
  });
  try {
    const source = await {
      path: async () => fromDirectory(path, resolve(environment.cwd, first)),
      repo: () => fromRepository(store, path, first, second),
      crate: () => fromCrate(store, path, first),
    }[request.from]();
    return draftClarification(source, subsections, threshold);
  } finally {
    await store.close();
  }
}

function fromDirectory(path: string, directory: string): DraftSource {
  const text = read(new DirectoryFiles(directory), path, directory);
  const manifest = readTextFileIfPresent(join(directory, "Cargo.toml"));
  const name = manifest && packageTableOf(TableReader.of(manifest))?.string("name");
  return { crateName: name ?? basename(directory), table: "files", path, text };
}

async function fromRepository(
  store: CrateStore,
  path: string,
  revision: string,
  address: string,
): Promise<DraftSource> {
  if (!URL.canParse(address)) {
    throw new Failure(`'${address}' is not a URL`, {
      remedy: "give the commit or tag first, then the repository's URL",
    });
  }
  const url = cloneUrl(address) ?? address;
  const text = read(await store.repositoryFiles(url, revision), path, `${displayUrl(url)} at ${revision}`);
  return { crateName: basename(url, ".git"), table: "git", revision, path, text };
}

/** Prefers the crate's own file to its repository's, since that can be verified offline. */
async function fromCrate(store: CrateStore, path: string, spec: string): Promise<DraftSource> {
  const [, name, version = ""] = /^([\w-]+?)[-@](\d+\.\d+\.\d+.*)$/.exec(spec) ?? [];
  if (name === undefined || !tryParseVersion(version)) {
    throw new Failure(`'${spec}' is not a crate and its version`, { remedy: "write both, as in ring-0.17.8" });
  }
  const crate = { name, version, source: CRATES_IO };
  const [own] = await store.files([crate]);
  if (!own) throw new RangeError(`no files for ${spec}`);
  if (own.read(path)) return { crateName: name, table: "files", path, text: read(own, path, spec) };
  const { files } = await publishedRepository(store, crate, own);
  return { crateName: name, table: "git", path, text: read(files, path, `${spec} or its repository`) };
}

function read(files: CrateFiles, path: string, where: string): string {
  const content = files.read(path);
  if (content) return textOf(content);
  throw new Failure(`there is no file ${path} in ${where}`, {
    remedy: "give its path from the top, with its letter case",
  });
}
