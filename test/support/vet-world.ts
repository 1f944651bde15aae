import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { parse, stringify } from "smol-toml";
import { onTestFinished } from "vitest";
import { type CrateSpec, type ProjectSpec, projectAt, projectFiles } from "./project.ts";
import { versionOf } from "./project-packages.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "./project-registry.ts";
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
  const pages = new Map<string, string | Buffer>([["/registry.toml", "[registry]"]]);
  const headers = new Map<string, Record<string, string>>();
  const requests: IncomingMessage[] = [];
  const answer = (request: IncomingMessage, response: ServerResponse) => {
    requests.push(request);
    const path = request.url?.replace(/.*(?=\/registry\.toml$)/, "") ?? "";
    response.writeHead(pages.has(path) ? 200 : 404, headers.get(path)).end(pages.get(path));
  };
  const server = createServer(answer);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  pages.set("/config.json", JSON.stringify({ dl: `${url}/api/v1/crates`, api: url }));

  const releases: PublishedCrate[] = [];
  function publish(crate: PublishedCrate) {
    releases.push(crate);
    const archive = crateArchive(crate);
    const entry = `/${indexPath(crate.name)}`;
    pages.set(entry, `${pages.get(entry) ?? ""}${indexLine(crate, sha256(archive))}`);
    pages.set(`/api/v1/crates/${crate.name}/${versionOf(crate)}/download`, archive);
    pages.set(`/api/v1/crates/${crate.name}`, listingOf(releases.filter(({ name }) => name === crate.name)));
  }
  for (const crate of crates.filter(({ source }) => source === undefined)) publish(crate);

  /** A workspace whose crates.io is this server. */
  function project(spec: ProjectSpec) {
    const files = projectFiles({ crates, ...spec });
    const { source } = parse(String(files[".cargo/config.toml"]));
    const config = stringify({ source: { ...(source as object), registry: { registry: `sparse+${url}/` } } });
    const made = projectAt(scratch({ ...files, ".cargo/config.toml": config }));
    const addresses = { DENY_CRATES_IO_INDEX: `${url}/`, DENY_VET_REGISTRY: `${url}/registry.toml` };
    const placed = { ...made, env: { ...made.env, ...addresses, DENY_REFRESH_INTERVAL: "0" } };
    return {
      ...placed,
      vet: (args: string[] = [], options?: RunOptions) => deny(placed, ["vet", ...NOW, ...args], options),
    };
  }

  /** Serves a TOML file, and gives its address. */
  function offer(path: string, content: object | string) {
    pages.set(path, typeof content === "string" ? content : stringify(content));
    return url + path;
  }

  return { url, server, answer, pages, headers, requests, publish, project, offer };
}

export type World = Awaited<ReturnType<typeof startWorld>>;
