import { type Answer, type Request, serve } from "./http-server.ts";
import { type ProjectSpec, projectAt, projectFiles } from "./project.ts";
import { type CrateSpec, versionOf } from "./project-packages.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "./project-registry.ts";
import { scratch } from "./scratch.ts";

export interface RegistryOptions {
  /** Demanded of every request. */
  token?: string;
  /** More keys for `config.json`. */
  config?: Record<string, unknown>;
  /** Answers whatever the registry does not, such as its web API under `/api/`. */
  otherwise?: (request: Request) => Answer | undefined;
  tls?: { key: string; cert: string };
}

/** A sparse registry on loopback. It serves `crates` as they are at each request, so a test may yank one. */
export async function serveRegistry(crates: CrateSpec[], options: RegistryOptions = {}) {
  const { token } = options;
  const server = await serve((request): Answer | undefined => {
    const { path, headers } = request;
    if (token && headers.authorization !== token) return { status: 401 };
    if (path === "/index/config.json") {
      const config = { dl: `${server.url}/crates`, api: server.url, "auth-required": !!token, ...options.config };
      return { body: JSON.stringify(config) };
    }
    const downloaded = crates.find((crate) => path === `/crates/${crate.name}/${versionOf(crate)}/download`);
    if (downloaded) return { body: crateArchive(downloaded) };
    const versions = crates.filter(({ name }) => path === `/index/${indexPath(name)}`);
    if (versions.length === 0) return options.otherwise?.(request);
    const body = versions.map((crate) => indexLine(crate, sha256(crateArchive(crate)))).join("");
    const etag = `"${sha256(body).slice(0, 16)}"`;
    return headers["if-none-match"] === etag ? { status: 304 } : { body, headers: { etag } };
  }, options.tls);
  return {
    ...server,
    /** Without `sparse+`. */
    index: `${server.url}/index/`,
    downloads: () => server.paths().filter((path) => path.startsWith("/crates/")),
  };
}

/** A project with no source replacement and nothing downloaded, for which a server on loopback plays crates.io. */
export async function makeOnlineProject(spec: ProjectSpec, options?: RegistryOptions) {
  const registry = await serveRegistry(spec.crates ?? [], options);
  const own = Object.entries(projectFiles(spec)).filter(
    ([path]) => !/^(?:registry\d*|vendor\d*|\.cargo)\//.test(path) || spec.files?.[path] !== undefined,
  );
  const project = projectAt(scratch(Object.fromEntries(own)));
  project.env.DENY_CRATES_IO_INDEX = registry.index;
  return { project, registry };
}
