import { posix } from "node:path";
import { Failure } from "../failure.ts";
import { decodeText } from "../files/decode.ts";
import { displayUrl } from "../net/address.ts";
import { parseGitConfig } from "../net/git-config-syntax.ts";
import { sshPlaceOf } from "./ssh.ts";
import type { GitTree } from "./tree.ts";

export interface Submodule {
  readonly path: string;
  readonly url: string;
  readonly commit: string;
}

/** Lists the submodules that Cargo would check out. `url` is the address of the repository that has them. */
export async function submodulesOf(tree: GitTree, url: string): Promise<Submodule[]> {
  const settings = parseGitConfig(decodeText((await tree.read(".gitmodules")) ?? Buffer.alloc(0)));
  const values = new Map(settings.map(({ key, value }) => [key, value]));
  const sections = settings.flatMap(({ key }) => /^(submodule\..*)\.path$/.exec(key)?.[1] ?? []);
  return [...new Set(sections)].flatMap((section) => {
    const entry = tree.entries.get(values.get(`${section}.path`)?.replace(/\/$/, "") ?? "");
    const written = values.get(`${section}.url`);
    if (entry?.kind !== "submodule" || written === undefined || values.get(`${section}.update`) === "none") return [];
    return { path: entry.path, url: submoduleUrl(url, written), commit: entry.id };
  });
}

function submoduleUrl(parent: string, written: string): string {
  if (/^\.\.?\//.test(written)) return relativeUrl(parent, written);
  const isRemote = /^(?:https?|git):\/\//i.test(written) || sshPlaceOf(written) !== undefined;
  if (isRemote || /^(?:file:|[\\/]|[a-z]:[\\/])/i.test(parent)) return written;
  throw new Failure(
    `${displayUrl(parent)} has a submodule at '${displayUrl(written)}', which is not a remote address`,
    {
      remedy: "use another revision: a fetched repository may not read from this machine",
    },
  );
}

/** `parent` may be a submodule's own address, which need not be a URL: `user@host:path`, or a path. */
function relativeUrl(parent: string, written: string): string {
  if (/^[a-z+]+:\/\//i.test(parent) && URL.canParse(parent)) return new URL(written, parent.replace(/\/*$/, "/")).href;
  const [, host = "", path = ""] = /^([^/]*:)?(.*)$/s.exec(parent) ?? [];
  return host + posix.join(path, written);
}
