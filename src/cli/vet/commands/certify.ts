import { Failure } from "../../../base/failure.ts";
import { withEditorFile } from "../../../base/files/editor-file.ts";
import { Criteria, SAFE_TO_DEPLOY } from "../../../evidence/audits/criteria.ts";
import { yearAfter } from "../../../evidence/audits/days.ts";
import { collapsed } from "../../../evidence/audits/edits/collapse.ts";
import { PRUNE_OWN, RECORD } from "../../../evidence/audits/edits/tidy.ts";
import { coverageOf, type Period } from "../../../evidence/audits/edits/trust.ts";
import { withoutProvisionalEntries } from "../../../evidence/audits/resolver/resolve.ts";
import { lastReview } from "../../../evidence/audits/review/history.ts";
import { likelyCriteria } from "../../../evidence/audits/review/likely-criteria.ts";
import { meaningOf } from "../../../evidence/audits/review/meaning.ts";
import type { ReviewRange } from "../../../evidence/audits/review/smallest-review.ts";
import { entriesOf, withEntry } from "../../../evidence/audits/store/entries.ts";
import type { Audit, AuditsFile, Claim, Store } from "../../../evidence/audits/store/model.ts";
import type { StoreOnDisk } from "../../../evidence/audits/store/open.ts";
import { isGitVersion } from "../../../evidence/audits/version.ts";
import { authorsOf } from "../author.ts";
import { type Edit, editStore, requireThirdParty, tidied } from "../editing.ts";
import { chooseCriteria, type Topic } from "../prompts.ts";
import { withPublications } from "../publishers.ts";
import type { Session } from "../session.ts";
import { signStatement } from "../statement.ts";

interface CertifyOptions extends Period {
  readonly wildcard?: string;
  readonly criteria?: readonly string[];
  readonly who?: readonly string[];
  readonly notes?: string;
  readonly acceptAll?: boolean;
  readonly force?: boolean;
  readonly collapse: boolean;
}

/** What is being vouched for. */
interface Subject extends Topic {
  addedTo(file: AuditsFile, claim: Claim & Pick<Audit, "who">): AuditsFile;
}

export async function certify(
  session: Session,
  givenName: string | undefined,
  givenRange: ReviewRange | undefined,
  options: CertifyOptions,
): Promise<void> {
  const last = lastReview(session.cache, session.directory);
  const name = givenName ?? last?.name;
  if (name === undefined) throw nothingToCertify();
  const { wildcard } = options;
  if (wildcard !== undefined) session.requireLive("--wildcard");

  const edit = async (disk: StoreOnDisk, createFile: (text: string) => string): Promise<Edit> => {
    if (!options.force) requireThirdParty(session, disk.store, name);
    const current = await session.current(disk);
    const store = wildcard === undefined ? current : await withPublications(session, disk, current, [name]);
    const subject =
      wildcard === undefined
        ? reviewSubject(session, store, name, givenRange ?? (last?.name === name ? last : undefined), options)
        : wildcardSubject(session, store, name, wildcard, options);
    const claim = await claimAbout(session, store, subject, options, createFile);
    const certified = { ...store, audits: subject.addedTo(store.audits, claim) };
    return {
      store: tidied(session, certified, (each) => (each === name ? PRUNE_OWN : RECORD)),
      summary: `Certified ${subject.title} as ${claim.criteria.join(" and ")}.`,
    };
  };
  const onKept = (path: string): void =>
    session.console.environment.log("error", `nothing was recorded; what you wrote is kept in ${path}`);
  await withEditorFile("VET_CERTIFY", onKept, (createFile) => editStore(session, (disk) => edit(disk, createFile)));
}

function reviewSubject(
  session: Session,
  store: Store,
  name: string,
  range: ReviewRange | undefined,
  options: CertifyOptions,
): Subject {
  if (!range) throw nothingToCertify();
  const { from, to } = range;
  return {
    title: from === undefined ? `${name} ${to}` : `the changes from ${name} ${from} to ${to}`,
    likelyCriteria: () =>
      likelyCriteria(session.nodes(store), [store, withoutProvisionalEntries(store, session.isLive)], name, range),
    addedTo(file, claim): AuditsFile {
      const audit: Audit = { ...claim, kind: "audit", from, to, importable: !isGitVersion(from) && !isGitVersion(to) };
      return {
        ...file,
        audits: withEntry(file.audits, name, options.collapse ? collapsed(audit, name, store) : audit),
      };
    },
  };
}

function wildcardSubject({ today }: Session, store: Store, name: string, login: string, period: Period): Subject {
  const coverage = coverageOf(name, login, entriesOf(store.imported.publications, name), period, today);
  if (coverage.end > yearAfter(today)) {
    throw new Failure("a wildcard audit cannot end more than a year from now", {
      remedy: `end it by ${yearAfter(today)}`,
    });
  }
  const renew = period.endDate === undefined ? undefined : false;
  return {
    title: `each version of ${name} that ${login} publishes from ${coverage.start} until ${coverage.end}`,
    likelyCriteria: () => [SAFE_TO_DEPLOY],
    addedTo: (file, claim) => ({
      ...file,
      wildcardAudits: withEntry(file.wildcardAudits, name, { ...claim, ...coverage, renew }),
    }),
  };
}

async function claimAbout(
  session: Session,
  store: Store,
  subject: Subject,
  options: CertifyOptions,
  createFile: (text: string) => string,
): Promise<Claim & Pick<Audit, "who">> {
  const { console } = session;
  const who = await authorsOf(console.environment, session.directory, options.who);
  const criteria = await chooseCriteria(console, new Criteria(store.audits.criteria), options.criteria, subject);
  const claim = { who, criteria, notes: options.notes, aggregatedFrom: [] };
  if (options.acceptAll) return claim;
  const { web } = await session.remote();
  const meanings = await Promise.all(
    criteria.map(async (each) => [each, await meaningOf(each, store.audits, web)] as const),
  );
  const text = `I, ${who.join(", ")}, certify ${subject.title} as ${criteria.join(" and ")}.`;
  return {
    ...claim,
    notes: await signStatement(console, { text, meanings: new Map(meanings), notes: options.notes }, createFile),
  };
}

function nothingToCertify(): Failure {
  return new Failure("cannot tell what to certify", {
    remedy: "name the crate and its version or versions, or review it first with `deny vet inspect` or `deny vet diff`",
  });
}
