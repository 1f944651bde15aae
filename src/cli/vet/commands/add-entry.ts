import { withEntry } from "../../../evidence/audits/store/entries.ts";
import type { Violation } from "../../../evidence/audits/store/model.ts";
import type { VetVersion } from "../../../evidence/audits/version.ts";
import { authorsOf } from "../author.ts";
import { editStore, requireThirdParty } from "../editing.ts";
import type { Session } from "../session.ts";

interface EntryOptions {
  readonly criteria?: readonly string[];
  readonly notes?: string;
  readonly force?: boolean;
}

export function addExemption(
  session: Session,
  name: string,
  version: VetVersion,
  { criteria, notes, force, suggest }: EntryOptions & { readonly suggest: boolean },
): Promise<void> {
  return editStore(session, ({ store }) => {
    if (!force) requireThirdParty(session, store, name);
    const exemption = { version, criteria: criteria ?? [store.config.defaultCriteria], suggest, notes };
    return {
      store: { ...store, config: { ...store.config, exemptions: withEntry(store.config.exemptions, name, exemption) } },
      summary: `Exempted ${name} ${version} as ${exemption.criteria.join(" and ")}.`,
    };
  });
}

export function recordViolation(
  session: Session,
  name: string,
  versions: string,
  { criteria, notes, force, who }: EntryOptions & { readonly who?: readonly string[] },
): Promise<void> {
  return editStore(session, async ({ store }) => {
    if (!force) requireThirdParty(session, store, name);
    const violation: Violation = {
      kind: "violation",
      versions,
      criteria: criteria ?? [store.config.defaultCriteria],
      who: await authorsOf(session.console.environment, session.directory, who),
      importable: true,
      notes,
      aggregatedFrom: [],
    };
    return {
      store: { ...store, audits: { ...store.audits, audits: withEntry(store.audits.audits, name, violation) } },
      summary: `Recorded that ${name} ${versions} is not ${violation.criteria.join(" or ")}. If that is a vulnerability, tell RustSec too.`,
    };
  });
}
