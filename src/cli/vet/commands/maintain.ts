import { editStore, tidied } from "../editing.ts";
import type { Session } from "../session.ts";

export function format(session: Session): Promise<void> {
  return editStore(session, ({ store }) => ({ store, reformats: true }));
}

export function prune(
  session: Session,
  what: Readonly<Record<"imports" | "exemptions" | "audits", boolean>>,
): Promise<void> {
  return editStore(session, async (disk) => ({
    store: tidied(session, await session.current(disk), () => ({
      preference: what.exemptions ? "fewest-exemptions" : "settled",
      prunesExemptions: what.exemptions,
      prunesPrivateAudits: what.audits,
      prunesImports: what.imports,
    })),
  }));
}
