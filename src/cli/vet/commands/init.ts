import { Failure } from "../../../base/failure.ts";
import { EXEMPT } from "../../../evidence/audits/edits/tidy.ts";
import { withAuditAsSettled } from "../../../evidence/audits/policy/audit-as.ts";
import { allEntries, emptyStore } from "../../../evidence/audits/store/entries.ts";
import { hasStore } from "../../../evidence/audits/store/open.ts";
import { saveStore, withStoreLock } from "../../../evidence/audits/store/save.ts";
import { counted } from "../../../report/wording.ts";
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
    saved.files,
  );
}
