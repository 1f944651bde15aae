import { didYouMean } from "../../diagnostics/nearest.ts";
import { Failure } from "../../failure.ts";
import { RECORD, type Tidying, tidy } from "../../vet/edits/tidy.ts";
import { labelOf, needsAudits } from "../../vet/graph/node.ts";
import { failOn } from "../../vet/problem.ts";
import { commentProblems, unknownKeyProblems } from "../../vet/store/layout.ts";
import type { Store } from "../../vet/store/model.ts";
import { requireStore, type StoreOnDisk } from "../../vet/store/open.ts";
import { saveStore, withStoreLock } from "../../vet/store/save.ts";
import { flawsIn } from "../../vet/store/validate.ts";
import type { Session } from "./session.ts";

export interface Edit {
  readonly store: Store;
  /** What to tell the user once it is written. */
  readonly summary?: string;
}

/** Reads, changes and writes the store, while other runs wait. */
export function editStore(session: Session, edit: (disk: StoreOnDisk) => Edit | Promise<Edit>): Promise<void> {
  requireStore(session.directory);
  return withStoreLock(session.directory, async () => {
    const disk = await session.open();
    failOn(unknownKeyProblems(disk));
    const { store, summary } = await edit(disk);
    failOn(flawsIn(store, session.today));
    const saved = saveStore(session.directory, store, disk);
    await session.console.warn(commentProblems(disk));
    session.console.reportDone(summary, saved);
  });
}

/** A crate that `--filter-graph` hides is still in use, so none of its entries is pruned. */
export function tidied(session: Session, store: Store, tidyingOf: (name: string) => Tidying): Store {
  const nodes = session.nodes(store);
  const shown = new Set(nodes.map(labelOf));
  const hidden = new Set(session.allNodes.filter((node) => !shown.has(labelOf(node))).map(({ name }) => name));
  return tidy(nodes, store, (name) =>
    hidden.has(name) ? { ...RECORD, preference: tidyingOf(name).preference } : tidyingOf(name),
  );
}

/** Guards against a misspelt name. */
export function requireThirdParty({ allNodes }: Session, { config }: Store, name: string): void {
  const names = allNodes.filter((node) => needsAudits(node, config.policies)).map((node) => node.name);
  if (names.includes(name)) return;
  throw new Failure(`${name} is not among the third-party crates of this workspace`, {
    remedy: [didYouMean(name, names), "pass --force to record it all the same"].filter(Boolean).join(" Or "),
  });
}
