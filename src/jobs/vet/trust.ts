import { Failure } from "../../base/failure.ts";
import { NO_CRITERIA, SAFE_TO_DEPLOY } from "../../evidence/audits/criteria.ts";
import { PRUNE_OWN, RECORD } from "../../evidence/audits/edits/tidy.ts";
import { coverageOf, loginsOf, type Period, withTrust } from "../../evidence/audits/edits/trust.ts";
import { sortedNames } from "../../evidence/audits/order.ts";
import { isUnvetted, resolve, withoutProvisionalEntries } from "../../evidence/audits/resolver/resolve.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import { entriesOf } from "../../evidence/audits/store/entries.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { type EditResult, editStore, type StoreEdit, tidied, withPublications } from "./edit.ts";
import type { VetProject } from "./project.ts";
import { chooseCriteria, type Prompts } from "./reviewer.ts";

interface TrustOptions extends Period {
  readonly criteria?: readonly string[];
  readonly notes?: string;
  readonly allowMultiplePublishers?: boolean;
}

interface Grant {
  readonly login: string;
  readonly names: readonly string[];
  readonly likelyCriteria: readonly string[];
}

export function trustOne(
  project: VetProject,
  prompts: Prompts,
  name: string,
  given: string | undefined,
  options: TrustOptions,
): Promise<EditResult> {
  project.requireLive("`deny vet trust`");
  return editStore(project, async (disk) => {
    const store = await withPublications(project, disk, await project.current(disk), [name]);
    const logins = loginsOf(entriesOf(store.imported.publications, name));
    const login = given ?? (logins.length === 1 ? logins[0] : undefined);
    if (login === undefined) {
      throw new Failure(`${name} has ${logins.length === 0 ? "no known publisher" : "several publishers"}`, {
        remedy: logins.length === 0 ? "check its name, or audit it" : `name one of ${logins.join(", ")}`,
      });
    }
    return trust(project, prompts, store, { login, names: [name], likelyCriteria: [SAFE_TO_DEPLOY] }, options);
  });
}

export function trustAll(
  project: VetProject,
  prompts: Prompts,
  login: string,
  options: TrustOptions,
): Promise<EditResult> {
  project.requireLive("`deny vet trust`");
  return editStore(project, async (disk) => {
    const current = await project.current(disk);
    const { assessments, criteria, conclusion } = resolve(
      project.nodes(current),
      withoutProvisionalEntries(current, true),
    );
    if (conclusion === "conflict") {
      throw new Failure("a violation conflicts with other entries", {
        remedy: "settle that first; `deny vet` shows it",
      });
    }
    const unvetted = assessments.filter(isUnvetted);
    const candidates = sortedNames(unvetted.map(({ node }) => node.name));
    const store = await withPublications(project, disk, current, candidates);
    const loginsFor = (name: string): string[] => loginsOf(entriesOf(store.imported.publications, name));
    const theirs = candidates.filter((name) => loginsFor(name).includes(login));
    const shared = options.allowMultiplePublishers ? [] : theirs.filter((name) => loginsFor(name).length > 1);
    const names = theirs.filter((name) => !shared.includes(name));
    if (shared.length > 0) {
      const message = `passed over ${shortList(shared)}, which others publish too`;
      await project.request.warn([{ message, remedy: "--allow-multiple-publishers includes them" }]);
    }
    if (names.length === 0) {
      throw new Failure(`no unaudited crate is left to trust ${login} with`, {
        remedy: "`deny vet suggest` names the publishers",
      });
    }
    const missing = unvetted
      .filter(({ node }) => names.includes(node.name))
      .reduce((set, each) => set | each.missing, NO_CRITERIA);
    return trust(project, prompts, store, { login, names, likelyCriteria: criteria.namesOf(missing) }, options);
  });
}

async function trust(
  project: VetProject,
  prompts: Prompts,
  store: Store,
  { login, names, likelyCriteria }: Grant,
  options: TrustOptions,
): Promise<StoreEdit> {
  const coverages = names.map(
    (name) =>
      [name, coverageOf(name, login, entriesOf(store.imported.publications, name), options, project.today)] as const,
  );
  const subject = {
    title: `what ${login} publishes of ${shortList(names)}`,
    likelyCriteria: (): readonly string[] => likelyCriteria,
  };
  const criteria = await chooseCriteria(prompts, store, options.criteria, subject);
  let { trusted } = store.audits;
  for (const [name, coverage] of coverages) {
    trusted = withTrust(trusted, name, { ...coverage, criteria, notes: options.notes, aggregatedFrom: [] });
  }
  return {
    store: tidied(project, { ...store, audits: { ...store.audits, trusted } }, (name) =>
      names.includes(name) ? PRUNE_OWN : RECORD,
    ),
    summary: `Trusted ${subject.title} to be ${criteria.join(" and ")}.`,
  };
}
