import { basename, relative, sep } from "node:path";
import { version } from "../../package.json";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import { findAdvisories } from "../checks/advisories/findings.ts";
import type { CheckOptions } from "../checks/check.ts";
import { type GatherRules, gatherLicenses } from "../evidence/licenses/gather.ts";
import type { Manifest } from "../project/cargo/package.ts";
import type { Crate } from "../project/graph/crate.ts";
import type { Project } from "../project/graph/project.ts";
import type { CrateReader, CrateStore } from "../project/registry/crate-store.ts";
import { packageUrl, webAddress } from "../report/sbom/addresses.ts";
import type { Author, Bill, Component } from "../report/sbom/bill.ts";
import { type JobContext, policyOf, projectOf } from "./check/context.ts";

const LAST_SECOND = Date.UTC(9999, 11, 31) / 1000;

export interface BillOptions extends CheckOptions {
  readonly name?: string;
  /** Adds the advisories that affect the crates. */
  readonly vex?: boolean;
  readonly ignoredAs: Bill["ignoredAs"];
}

export async function billOfMaterials(context: JobContext, options: BillOptions): Promise<Bill> {
  const createdAt = creationTime(context.environment);
  const policy = await policyOf(context);
  const project = await projectOf(context, policy);
  const { name, components } = await listComponents(project, policy.licenses);
  const advisories = options.vex ? await findAdvisories(project, policy.advisories, options) : undefined;
  const unlicensed = [...components.values()].flatMap(({ crate, license }) => (license.expression ? [] : crate.name));
  if (unlicensed.length > 0) context.environment.log("warn", `no license was found for ${unlicensed.join(", ")}`);
  const { ignoredAs } = options;
  return { name: options.name ?? name, components, advisories, createdAt, ignoredAs, toolVersion: version };
}

function creationTime({ variables, now }: Environment): string {
  const epoch = variables.SOURCE_DATE_EPOCH;
  if (epoch && !(/^\d+$/.test(epoch) && Number(epoch) <= LAST_SECOND)) {
    throw new Failure(`SOURCE_DATE_EPOCH is '${epoch}', which is not a time`, {
      remedy: "set it to the seconds since 1970, as `git log -1 --format=%ct` prints them",
    });
  }
  return `${(epoch ? new Date(Number(epoch) * 1000) : now).toISOString().slice(0, 19)}Z`;
}

async function listComponents(project: Project, rules: GatherRules): Promise<Pick<Bill, "name" | "components">> {
  const { graph, store, workspace } = project;
  const descriptions = await store.read(graph.crates, descriptionReader(store));
  const licenses = await gatherLicenses(project, graph.crates, rules);
  const arePrograms = await store.read(graph.roots, isProgramReader);
  const programs = new Set(graph.roots.filter((_, index) => arePrograms[index]));
  const shipped = new Set(graph.roots);
  for (const crate of shipped) for (const { to, kind } of crate.dependencies) if (kind === "normal") shipped.add(to);

  const components = licenses.map((license, index): [Crate, Component] => {
    const { crate } = license;
    const purl = packageUrl(crate);
    const id = crate.source.kind === "path" ? pathId(crate, crate.source.directory, workspace.directory) : purl;
    const roles = { isShipped: shipped.has(crate), isProgram: programs.has(crate) };
    return [crate, { crate, id, purl, license, ...roles, ...(descriptions[index] ?? describe(undefined)) }];
  });
  const [only, other] = graph.roots;
  return { name: only && !other ? only.name : basename(workspace.directory), components: new Map(components) };
}

/** A local crate may share its name and version, and so its package URL, with a published one. */
function pathId({ name, version }: Crate, directory: string, workspace: string): string {
  return `path:${relative(workspace, directory).replaceAll(sep, "/") || "."}#${name}@${version}`;
}

const isProgramReader: CrateReader<boolean> = {
  read: (files, { manifest }) => manifest?.document.bin !== undefined || files.read("src/main.rs", 1) !== undefined,
};

type Description = Pick<Component, "description" | "authors" | "homepage" | "repository">;

function descriptionReader(store: CrateStore): CrateReader<Description, Manifest[]> {
  return {
    key: "sbom-description",
    prepare: (owner) => store.manifests([owner]),
    read: (_files, _owner, [manifest]) => describe(manifest),
  };
}

function describe(manifest: Manifest | undefined): Description {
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
