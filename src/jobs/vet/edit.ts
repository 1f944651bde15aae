import { Failure } from "../../base/failure.ts";
import { RECORD, type Tidying, tidy } from "../../evidence/audits/edits/tidy.ts";
import { upkeepOf } from "../../evidence/audits/edits/upkeep.ts";
import { labelOf, needsAudits } from "../../evidence/audits/graph/node.ts";
import { failOn } from "../../evidence/audits/problem.ts";
import { fetchPublications } from "../../evidence/audits/remote/refresh.ts";
import { unknownKeyProblems } from "../../evidence/audits/store/layout.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { requireStore, type StoreOnDisk } from "../../evidence/audits/store/open.ts";
import { differsFromDisk, saveStore, withStoreLock } from "../../evidence/audits/store/save.ts";
import { flawsIn } from "../../evidence/audits/store/validate.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { VetProject } from "./project.ts";

export interface StoreEdit {
  readonly store: Store;
  /** The user is told this once the store is written. */
  readonly summary?: string;
  /** If this is set, the standard layout is wanted even at the cost of comments and line ends. */
  readonly reformats?: boolean;
}

export interface EditResult {
  readonly summary?: string | undefined;
  /** The files with these names changed. */
  readonly files: readonly string[];
}

/** Reads, changes and writes the store, while other runs wait. */
export function editStore(
  project: VetProject,
  edit: (disk: StoreOnDisk) => StoreEdit | Promise<StoreEdit>,
): Promise<EditResult> {
  requireStore(project.directory);
  return withStoreLock(project.directory, async () => {
    const disk = await project.open();
    failOn(unknownKeyProblems(disk));
    const { store, summary, reformats } = await edit(disk);
    failOn(flawsIn(store, project.today));
    const { files, warnings } = saveStore(project.directory, store, disk, reformats);
    await project.request.warn(warnings);
    return { summary, files };
  });
}

/** A crate that `--filter-graph` hides is still in use, so none of its entries is pruned. */
export function tidied(project: VetProject, store: Store, tidyingOf: (name: string) => Tidying): Store {
  const nodes = project.nodes(store);
  const shown = new Set(nodes.map(labelOf));
  const hidden = new Set(project.allNodes.filter((node) => !shown.has(labelOf(node))).map(({ name }) => name));
  return tidy(nodes, store, (name) =>
    hidden.has(name) ? { ...RECORD, preference: tidyingOf(name).preference } : tidyingOf(name),
  );
}

/** Guards against a misspelt name. */
export function requireThirdParty({ allNodes }: VetProject, { config }: Store, name: string): void {
  const names = allNodes.filter((node) => needsAudits(node, config.policies)).map((node) => node.name);
  if (names.includes(name)) return;
  throw new Failure(`${name} is not among the third-party crates of this workspace`, {
    remedy: [didYouMean(name, names), "pass --force to record it all the same"].filter(Boolean).join(" Or "),
  });
}

/** After a passing check, writes the fetched entries that it rested on, so that `--locked` passes too. */
export async function record(project: VetProject, disk: StoreOnDisk, live: Store): Promise<void> {
  const { directory, request, allNodes, today } = project;
  const recorded = tidied(project, live, () => RECORD);
  if (differsFromDisk(recorded, disk)) {
    await request.warn((await withStoreLock(directory, async () => saveStore(directory, recorded, disk))).warnings);
  }
  await request.warn(upkeepOf(allNodes, live, recorded, today));
}

/** Adds the publishers of these crates to the store. */
export async function withPublications(
  project: VetProject,
  disk: StoreOnDisk,
  store: Store,
  names: readonly string[],
): Promise<Store> {
  const fetched = await fetchPublications(names, disk.store.imported, (await project.remote()).cratesIo);
  return {
    ...store,
    imported: { ...store.imported, publications: new Map([...store.imported.publications, ...fetched]) },
  };
}
