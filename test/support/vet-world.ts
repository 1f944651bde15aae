import { parse, stringify } from "smol-toml";
import type { Answer } from "./http-server.ts";
import { type CrateSpec, type ProjectSpec, projectAt, projectFiles } from "./project.ts";
import { versionOf } from "./project-packages.ts";
import { serveRegistry } from "./registry-server.ts";
import { deny, type RunOptions } from "./run.ts";
import { scratch } from "./scratch.ts";
import { NOW } from "./vet.ts";

export interface PublishedCrate extends CrateSpec {
  /** A user, or the repository of a trusted publishing workflow. */
  by?: { id: number; login: string; name?: string } | string;
  on?: string;
}

export const ALICE = { id: 1, login: "alice", name: "Alice Example" };
export const BOB = { id: 2, login: "bob" };

function listingOf(releases: PublishedCrate[]) {
  const { description = null, repository = null } = releases.at(-1)?.package ?? {};
  const versions = releases.toReversed().map(({ by, on = "2030-01-01", ...release }) => ({
    num: versionOf(release),
    created_at: `${on}T10:00:00.123456+00:00`,
    published_by: typeof by === "object" ? by : null,
    trustpub_data: typeof by === "string" ? { provider: "github", repository: by } : null,
  }));
  return JSON.stringify({ crate: { description, repository }, versions });
}

/** A loopback stand-in for crates.io (index, downloads, web API) and for the projects whose audits are imported. */
export async function startWorld(crates: PublishedCrate[]) {
  const published = crates.filter(({ source }) => source === undefined);
  const pages = new Map<string, Answer>([["/registry.toml", { body: "[registry]" }]]);
  const registry = await serveRegistry(published, {
    otherwise({ path }) {
      const releases = published.filter(({ name }) => path === `/api/v1/crates/${name}`);
      return releases.length > 0 ? { body: listingOf(releases) } : pages.get(path);
    },
  });
  const { url } = registry;

  /** A workspace whose crates.io is this server. */
  function project(spec: ProjectSpec) {
    const files = projectFiles({ crates, ...spec });
    const { source } = parse(String(files[".cargo/config.toml"]));
    const config = stringify({ source: { ...(source as object), registry: { registry: `sparse+${registry.index}` } } });
    const made = projectAt(scratch({ ...files, ".cargo/config.toml": config }));
    const addresses = { DENY_CRATES_IO_INDEX: registry.index, DENY_VET_REGISTRY: `${url}/registry.toml` };
    const placed = {
      ...made,
      env: { ...made.env, ...addresses, DENY_REFRESH_INTERVAL: "0", DENY_VET_API_INTERVAL: "0" },
    };
    return {
      ...placed,
      vet: (args: string[] = [], options?: RunOptions) => deny(placed, ["vet", ...NOW, ...args], options),
    };
  }

  /** Serves a TOML file, and gives its address. */
  function offer(path: string, content: object | string, headers?: Answer["headers"]) {
    pages.set(path, { body: typeof content === "string" ? content : stringify(content), headers });
    return url + path;
  }

  return { ...registry, published, project, offer };
}

export type World = Awaited<ReturnType<typeof startWorld>>;
