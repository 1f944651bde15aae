import { Failure } from "../../../base/failure.ts";
import { Criteria, NO_CRITERIA, SAFE_TO_DEPLOY } from "../../../evidence/audits/criteria.ts";
import { PRUNE_OWN, RECORD } from "../../../evidence/audits/edits/tidy.ts";
import { coverageOf, loginsOf, type Period, withTrust } from "../../../evidence/audits/edits/trust.ts";
import { sortedNames } from "../../../evidence/audits/order.ts";
import { isUnvetted, resolve, withoutProvisionalEntries } from "../../../evidence/audits/resolver/resolve.ts";
import { shortList } from "../../../evidence/audits/short-list.ts";
import { entriesOf } from "../../../evidence/audits/store/entries.ts";
import type { Store } from "../../../evidence/audits/store/model.ts";
import { type Edit, editStore, tidied } from "../editing.ts";
import { chooseCriteria } from "../prompts.ts";
import { withPublications } from "../publishers.ts";
import type { Session } from "../session.ts";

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
  session: Session,
  name: string,
  given: string | undefined,
  options: TrustOptions,
): Promise<void> {
  session.requireLive("`deny vet trust`");
  return editStore(session, async (disk) => {
    const store = await withPublications(session, disk, await session.current(disk), [name]);
    const logins = loginsOf(entriesOf(store.imported.publications, name));
    const login = given ?? (logins.length === 1 ? logins[0] : undefined);
    if (login === undefined) {
      throw new Failure(`${name} has ${logins.length === 0 ? "no known publisher" : "several publishers"}`, {
        remedy: logins.length === 0 ? "check its name, or audit it" : `name one of ${logins.join(", ")}`,
      });
    }
    return trust(session, store, { login, names: [name], likelyCriteria: [SAFE_TO_DEPLOY] }, options);
  });
}

export function trustAll(session: Session, login: string, options: TrustOptions): Promise<void> {
  session.requireLive("`deny vet trust`");
  return editStore(session, async (disk) => {
    const current = await session.current(disk);
    const { assessments, criteria, conclusion } = resolve(
      session.nodes(current),
      withoutProvisionalEntries(current, true),
    );
    if (conclusion === "conflict") {
      throw new Failure("a violation conflicts with other entries", {
        remedy: "settle that first; `deny vet` shows it",
      });
    }
    const unvetted = assessments.filter(isUnvetted);
    const candidates = sortedNames(unvetted.map(({ node }) => node.name));
    const store = await withPublications(session, disk, current, candidates);
    const loginsFor = (name: string): string[] => loginsOf(entriesOf(store.imported.publications, name));
    const theirs = candidates.filter((name) => loginsFor(name).includes(login));
    const shared = options.allowMultiplePublishers ? [] : theirs.filter((name) => loginsFor(name).length > 1);
    const names = theirs.filter((name) => !shared.includes(name));
    if (shared.length > 0) {
      const message = `passed over ${shortList(shared)}, which others publish too`;
      await session.console.warn([{ message, remedy: "--allow-multiple-publishers includes them" }]);
    }
    if (names.length === 0) {
      throw new Failure(`no unaudited crate is left to trust ${login} with`, {
        remedy: "`deny vet suggest` names the publishers",
      });
    }
    const missing = unvetted
      .filter(({ node }) => names.includes(node.name))
      .reduce((set, each) => set | each.missing, NO_CRITERIA);
    return trust(session, store, { login, names, likelyCriteria: criteria.namesOf(missing) }, options);
  });
}

async function trust(
  session: Session,
  store: Store,
  { login, names, likelyCriteria }: Grant,
  options: TrustOptions,
): Promise<Edit> {
  const coverages = names.map(
    (name) =>
      [name, coverageOf(name, login, entriesOf(store.imported.publications, name), options, session.today)] as const,
  );
  const subject = {
    title: `what ${login} publishes of ${shortList(names)}`,
    likelyCriteria: (): readonly string[] => likelyCriteria,
  };
  const criteria = await chooseCriteria(
    session.console,
    new Criteria(store.audits.criteria),
    options.criteria,
    subject,
  );
  let { trusted } = store.audits;
  for (const [name, coverage] of coverages) {
    trusted = withTrust(trusted, name, { ...coverage, criteria, notes: options.notes, aggregatedFrom: [] });
  }
  return {
    store: tidied(session, { ...store, audits: { ...store.audits, trusted } }, (name) =>
      names.includes(name) ? PRUNE_OWN : RECORD,
    ),
    summary: `Trusted ${subject.title} to be ${criteria.join(" and ")}.`,
  };
}
