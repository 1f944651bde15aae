import { RECORD } from "../../../evidence/audits/edits/tidy.ts";
import { upkeepOf } from "../../../evidence/audits/edits/upkeep.ts";
import type { Store } from "../../../evidence/audits/store/model.ts";
import type { StoreOnDisk } from "../../../evidence/audits/store/open.ts";
import { differsFromDisk, saveStore, withStoreLock } from "../../../evidence/audits/store/save.ts";
import { tidied } from "../editing.ts";
import type { Session } from "../session.ts";

/** After a passing check, writes the fetched entries that it rested on, so that `--locked` passes too. */
export async function record(session: Session, disk: StoreOnDisk, live: Store): Promise<void> {
  const { directory, console, allNodes, today } = session;
  const recorded = tidied(session, live, () => RECORD);
  if (differsFromDisk(recorded, disk)) {
    await console.warn((await withStoreLock(directory, async () => saveStore(directory, recorded, disk))).warnings);
  }
  await console.warn(upkeepOf(allNodes, live, recorded, today));
}
