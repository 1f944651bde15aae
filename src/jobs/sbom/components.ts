import { getOrInsert } from "../../base/memoize.ts";
import { findBundledWorks } from "../../evidence/bundled/reader.ts";
import { type GatherRules, gatherLicenses } from "../../evidence/licenses/gather.ts";
import type { SbomConfig } from "../../policy/config/sbom.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { nameFrom } from "../../project/repository/layout.ts";
import { packageUrl } from "../../report/sbom/addresses.ts";
import type { Component } from "../../report/sbom/bill.ts";
import { descriptionReader, isProgramReader } from "./descriptions.ts";
import { supplierOf } from "./suppliers.ts";

export async function listComponents(
  project: Project,
  rules: GatherRules,
  config: SbomConfig,
): Promise<Map<Crate, Component>> {
  const { graph, store, workspace } = project;
  const descriptions = await store.read(graph.crates, descriptionReader(store));
  const licenses = await gatherLicenses(project, graph.crates, rules);
  const facts = await store.facts(graph.crates);
  const gaps = new Map<Crate, string[]>();
  const bundled = await findBundledWorks(project, licenses, (crate, gap) =>
    getOrInsert(gaps, crate, () => []).push(gap),
  );
  const arePrograms = await store.read(graph.roots, isProgramReader);
  const programs = new Set(graph.roots.filter((_, index) => arePrograms[index]));
  const shipped = new Set(graph.roots);
  for (const crate of shipped) for (const { to, kind } of crate.dependencies) if (kind === "normal") shipped.add(to);

  const components = new Map<Crate, Component>();
  const counts = new Map<string, number>();
  for (const [index, license] of licenses.entries()) {
    const [{ crate }, description] = [license, descriptions[index]];
    if (!description) throw new Error(`the store gave no description of ${crate.name}`);
    const purl = packageUrl(crate, facts[index]?.publish);
    const name = crate.source.kind === "path" ? pathId(crate, crate.source.directory, workspace.directory) : purl;
    // One commit that is reached by a branch and by a tag is two crates with one package URL.
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    components.set(crate, {
      ...description,
      ...(crate.isMember && config.copyright?.trim() && { copyrights: [config.copyright] }),
      crate,
      id: count === 1 ? name : `${name}#${count}`,
      purl,
      license,
      bundled: bundled.get(crate) ?? [],
      licenseGaps: gaps.get(crate) ?? [],
      supplier: supplierOf(crate, description, config),
      isShipped: shipped.has(crate),
      isProgram: programs.has(crate),
    });
  }
  return components;
}

/** A local crate may share its name and version, and so its package URL, with a published one. */
function pathId({ name, version }: Crate, directory: string, workspace: string): string {
  return `path:${nameFrom(workspace, directory)}#${name}@${version}`;
}
