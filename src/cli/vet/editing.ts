import { Failure } from "../../base/failure.ts";
import { RECORD, type Tidying, tidy } from "../../evidence/audits/edits/tidy.ts";
import { labelOf, needsAudits } from "../../evidence/audits/graph/node.ts";
import { failOn } from "../../evidence/audits/problem.ts";
import { unknownKeyProblems } from "../../evidence/audits/store/layout.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { requireStore, type StoreOnDisk } from "../../evidence/audits/store/open.ts";
import { saveStore, withStoreLock } from "../../evidence/audits/store/save.ts";
import { flawsIn } from "../../evidence/audits/store/validate.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Session } from "./session.ts";

export interface Edit {
  readonly store: Store;
  /** What to tell the user once it is written. */
  readonly summary?: string;
  /** Whether the standard layout is wanted even at the cost of comments and line ends. */
  readonly reformats?: boolean;
}

/** Reads, changes and writes the store, while other runs wait. */
export function editStore(session: Session, edit: (disk: StoreOnDisk) => Edit | Promise<Edit>): Promise<void> {
  requireStore(session.directory);
  return withStoreLock(session.directory, async () => {
    const disk = await session.open();
    failOn(unknownKeyProblems(disk));
    const { store, summary, reformats } = await edit(disk);
    failOn(flawsIn(store, session.today));
    const { files, warnings } = saveStore(session.directory, store, disk, reformats);
    await session.console.warn(warnings);
    session.console.reportDone(summary, files);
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
