import { EXEMPT, PRUNE, RECORD } from "../../../evidence/audits/edits/tidy.ts";
import { withAuditAsSettled } from "../../../evidence/audits/policy/audit-as.ts";
import { mapEntries } from "../../../evidence/audits/store/entries.ts";
import { editStore, tidied } from "../editing.ts";
import type { Session } from "../session.ts";

export function regenerateExemptions(session: Session): Promise<void> {
  return editStore(session, async (disk) => ({ store: tidied(session, await session.current(disk), () => EXEMPT) }));
}

export function regenerateAuditAs(session: Session): Promise<void> {
  return editStore(session, async ({ store }) => ({
    store: await withAuditAsSettled(session.allNodes, store, await session.cratesIoIfOnline()),
  }));
}

export async function regenerateImports(session: Session): Promise<void> {
  if (!session.isLive) return warnOfNoEffect(session);
  await editStore(session, async (disk) => ({
    store: tidied(session, await session.current(disk, { acceptsChangedCriteria: true }), () => PRUNE),
  }));
}

export async function regenerateUnpublished(session: Session): Promise<void> {
  if (!session.isLive) return warnOfNoEffect(session);
  await editStore(session, async (disk) => {
    const store = await session.current(disk);
    const unpublished = mapEntries(store.imported.unpublished, (list) =>
      list.filter(({ isFresh }) => isFresh).map((entry) => ({ ...entry, isFresh: false })),
    );
    return { store: tidied(session, { ...store, imported: { ...store.imported, unpublished } }, () => RECORD) };
  });
}

function warnOfNoEffect({ console }: Session): Promise<void> {
  const message = "nothing was regenerated, since nothing may be fetched";
  return console.warn([{ message, remedy: "run it without --locked, --frozen and --offline" }]);
}
