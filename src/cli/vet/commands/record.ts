import { RECORD } from "../../../vet/edits/tidy.ts";
import { upkeepOf } from "../../../vet/edits/upkeep.ts";
import { commentProblems } from "../../../vet/store/layout.ts";
import type { Store } from "../../../vet/store/model.ts";
import type { StoreOnDisk } from "../../../vet/store/open.ts";
import { differsFromDisk, saveStore, withStoreLock } from "../../../vet/store/save.ts";
import { tidied } from "../editing.ts";
import type { Session } from "../session.ts";

/** After a passing check, writes the fetched entries that it rested on, so that `--locked` passes too. */
export async function record(session: Session, disk: StoreOnDisk, live: Store): Promise<void> {
  const { directory, console, allNodes, today } = session;
  const recorded = tidied(session, live, () => RECORD);
  if (differsFromDisk(recorded, disk)) await withStoreLock(directory, async () => saveStore(directory, recorded, disk));
  await console.warn([...commentProblems(disk), ...upkeepOf(allNodes, live, recorded, today)]);
}
