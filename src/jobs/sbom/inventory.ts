import { basename, relative, sep } from "node:path";
import { type CrateLicense, type GatherRules, gatherLicenses } from "../../evidence/licenses/gather.ts";
import type { Manifest } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { packageUrl, webAddress } from "./addresses.ts";

/** A crate with all that a bill of materials says of it. Nothing in it depends on the machine. */
export interface Part {
  readonly crate: Crate;
  /** Unique in the bill. */
  readonly id: string;
  readonly purl: string;
  readonly license: CrateLicense;
  readonly description: string | undefined;
  readonly authors: readonly Author[];
  readonly homepage: string | undefined;
  readonly repository: string | undefined;
  /** Reached from a root by normal dependencies alone, so not only for building or testing. */
  readonly isShipped: boolean;
  readonly isProgram: boolean;
}

export interface Author {
  readonly name: string;
  readonly email: string | undefined;
}

export interface Inventory {
  /** What the bill describes: the only root, or else the workspace. */
  readonly name: string;
  /** In graph order. */
  readonly parts: ReadonlyMap<Crate, Part>;
}

export async function takeInventory(project: Project, rules: GatherRules): Promise<Inventory> {
  const { graph, store, workspace } = project;
  const manifests = await store.manifests(graph.crates);
  const licenses = await gatherLicenses(project, graph.crates, rules);
  const programs = await findPrograms(graph.roots, store);
  const shipped = new Set(graph.roots);
  for (const crate of shipped) for (const { to, kind } of crate.dependencies) if (kind === "normal") shipped.add(to);

  const parts = licenses.map((license, index): [Crate, Part] => {
    const { crate } = license;
    const purl = packageUrl(crate);
    const id = crate.source.kind === "path" ? pathId(crate, crate.source.directory, workspace.directory) : purl;
    const roles = { isShipped: shipped.has(crate), isProgram: programs.has(crate) };
    return [crate, { crate, id, purl, license, ...roles, ...metadataOf(manifests[index]) }];
  });
  const [only, other] = graph.roots;
  return { name: only && !other ? only.name : basename(workspace.directory), parts: new Map(parts) };
}

/** A local crate may share its name and version, and so its package URL, with a published one. */
function pathId({ name, version }: Crate, directory: string, workspace: string): string {
  return `path:${relative(workspace, directory).replaceAll(sep, "/") || "."}#${name}@${version}`;
}

async function findPrograms(roots: readonly Crate[], store: Project["store"]): Promise<Set<Crate>> {
  const files = await store.files(roots);
  return new Set(
    roots.filter(({ manifest }, index) => manifest?.document.bin !== undefined || files[index]?.read("src/main.rs", 1)),
  );
}

function metadataOf(manifest: Manifest | undefined): Pick<Part, "description" | "authors" | "homepage" | "repository"> {
  const { description, authors, homepage, repository } = manifest?.fields ?? {};
  return {
    description: typeof description === "string" ? description.trim().replaceAll("\r\n", "\n") || undefined : undefined,
    authors: Array.isArray(authors) ? authors.flatMap(readAuthor) : [],
    homepage: webAddress(homepage),
    repository: webAddress(repository),
  };
}

function readAuthor(written: unknown): Author[] {
  if (typeof written !== "string") return [];
  const [before = "", bracketed = ""] = written.replace(/\s+/g, " ").split(/[<>]/);
  const email = /^[\w+-]+(?:\.[\w+-]+)*@[a-z0-9]+(?:[.-][a-z0-9]+)*\.[a-z]+$/i.test(bracketed) ? bracketed : undefined;
  const name = before.trim() || email;
  return name ? [{ name, email }] : [];
}
