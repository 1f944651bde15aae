import { Failure } from "../../../failure.ts";
import { counted } from "../../../report/wording.ts";
import { EXEMPT } from "../../../vet/edits/tidy.ts";
import { withAuditAsSettled } from "../../../vet/policy/audit-as.ts";
import { allEntries, emptyStore } from "../../../vet/store/entries.ts";
import { hasStore } from "../../../vet/store/open.ts";
import { saveStore, withStoreLock } from "../../../vet/store/save.ts";
import { tidied } from "../editing.ts";
import type { Session } from "../session.ts";

export async function init(session: Session): Promise<void> {
  const { directory, allNodes, console } = session;
  if (hasStore(directory)) {
    throw new Failure(`there is a store at ${directory} already`, {
      remedy: "`deny vet regenerate exemptions` brings its exemptions up to date",
    });
  }
  const settled = await withAuditAsSettled(allNodes, emptyStore(), await session.cratesIoIfOnline());
  const store = tidied(session, settled, () => EXEMPT);
  const saved = await withStoreLock(directory, async () => saveStore(directory, store, undefined));
  const exemptions = counted(allEntries(store.config.exemptions).length, "exemption");
  console.reportDone(
    `Created ${directory} with ${exemptions}. \`deny vet suggest\` shows where to start auditing.`,
    saved,
  );
}
