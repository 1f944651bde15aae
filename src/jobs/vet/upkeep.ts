import { Failure } from "../../base/failure.ts";
import { yearAfter } from "../../evidence/audits/days.ts";
import { EXEMPT, PRUNE, RECORD } from "../../evidence/audits/edits/tidy.ts";
import { expiringAudits, isRenewable } from "../../evidence/audits/edits/upkeep.ts";
import { sortedByKey } from "../../evidence/audits/order.ts";
import { withAuditAsSettled } from "../../evidence/audits/policy/audit-as.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import { allEntries, emptyStore, entriesOf, mapEntries } from "../../evidence/audits/store/entries.ts";
import { hasStore } from "../../evidence/audits/store/open.ts";
import { saveStore, withStoreLock } from "../../evidence/audits/store/save.ts";
import { userNames } from "../../evidence/audits/store/write-store.ts";
import { counted } from "../../report/wording.ts";
import { type EditResult, editStore, tidied } from "./edit.ts";
import type { VetProject } from "./project.ts";

export async function init(project: VetProject): Promise<EditResult> {
  const { directory, allNodes } = project;
  if (hasStore(directory)) {
    throw new Failure(`there is a store at ${directory} already`, {
      remedy: "`deny vet regenerate exemptions` brings its exemptions up to date",
    });
  }
  const settled = await withAuditAsSettled(allNodes, emptyStore(), await project.cratesIoIfOnline());
  const store = tidied(project, settled, () => EXEMPT);
  const saved = await withStoreLock(directory, async () => saveStore(directory, store, undefined));
  const exemptions = counted(allEntries(store.config.exemptions).length, "exemption");
  const summary = `Created ${directory} with ${exemptions}. \`deny vet suggest\` shows where to start auditing.`;
  return { summary, files: saved.files };
}

export function format(project: VetProject): Promise<EditResult> {
  return editStore(project, ({ store }) => ({ store, reformats: true }));
}

export function prune(
  project: VetProject,
  what: Readonly<Record<"imports" | "exemptions" | "audits", boolean>>,
): Promise<EditResult> {
  return editStore(project, async (disk) => ({
    store: tidied(project, await project.current(disk), () => ({
      preference: what.exemptions ? "fewest-exemptions" : "settled",
      prunesExemptions: what.exemptions,
      prunesPrivateAudits: what.audits,
      prunesImports: what.imports,
    })),
  }));
}

export function regenerateExemptions(project: VetProject): Promise<EditResult> {
  return editStore(project, async (disk) => ({ store: tidied(project, await project.current(disk), () => EXEMPT) }));
}

export function regenerateAuditAs(project: VetProject): Promise<EditResult> {
  return editStore(project, async ({ store }) => ({
    store: await withAuditAsSettled(project.allNodes, store, await project.cratesIoIfOnline()),
  }));
}

export async function regenerateImports(project: VetProject): Promise<EditResult | undefined> {
  if (!project.isLive) return warnOfNoEffect(project);
  return editStore(project, async (disk) => ({
    store: tidied(project, await project.current(disk, { acceptsChangedCriteria: true }), () => PRUNE),
  }));
}

export async function regenerateUnpublished(project: VetProject): Promise<EditResult | undefined> {
  if (!project.isLive) return warnOfNoEffect(project);
  return editStore(project, async (disk) => {
    const store = await project.current(disk);
    const unpublished = mapEntries(store.imported.unpublished, (list) =>
      list.filter(({ isFresh }) => isFresh).map((entry) => ({ ...entry, isFresh: false })),
    );
    return { store: tidied(project, { ...store, imported: { ...store.imported, unpublished } }, () => RECORD) };
  });
}

async function warnOfNoEffect({ request }: VetProject): Promise<undefined> {
  const message = "nothing was regenerated, since nothing may be fetched";
  await request.warn([{ message, remedy: "run it without --locked, --frozen and --offline" }]);
}

/** Extends the wildcard audits of one crate, or else those that are expiring. */
export function renew(project: VetProject, name: string | undefined, includesInactive: boolean): Promise<EditResult> {
  const end = yearAfter(project.today);
  return editStore(project, async (disk) => {
    const { store } = disk;
    const { wildcardAudits } = store.audits;
    const skipsInactive = name === undefined && !includesInactive && project.isLive;
    const publications = skipsInactive ? (await project.current(disk)).imported.publications : new Map();
    const due =
      name === undefined
        ? expiringAudits(wildcardAudits, publications, project.today)
        : mapEntries(wildcardAudits, (list, each) => (each === name ? list.filter(isRenewable) : []));
    if (due.size === 0)
      return { store, summary: `No wildcard audit ${name ? `of ${name} can be renewed` : "is due for renewal"}.` };

    const renewed = mapEntries(wildcardAudits, (list, each) =>
      list.map((entry) => (entriesOf(due, each).includes(entry) ? { ...entry, end } : entry)),
    );
    const users = userNames(store.imported);
    const lines = sortedByKey(due).map(([each, list]) => {
      const publishers = list.map(
        ({ publisher }) => users.get(publisher) ?? (typeof publisher === "number" ? `user ${publisher}` : publisher),
      );
      return `  ${each}: ${shortList(publishers, 80)}`;
    });
    return {
      store: { ...store, audits: { ...store.audits, wildcardAudits: renewed } },
      summary: [`These wildcard audits now end on ${end}:`, ...lines].join("\n"),
    };
  });
}
