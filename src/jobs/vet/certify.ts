import { Failure } from "../../base/failure.ts";
import { withEditorFile } from "../../base/files/temporary-file.ts";
import { SAFE_TO_DEPLOY } from "../../evidence/audits/criteria.ts";
import { yearAfter } from "../../evidence/audits/days.ts";
import { collapsed } from "../../evidence/audits/edits/collapse.ts";
import { PRUNE_OWN, RECORD } from "../../evidence/audits/edits/tidy.ts";
import { coverageOf, type Period } from "../../evidence/audits/edits/trust.ts";
import { withoutProvisionalEntries } from "../../evidence/audits/resolver/resolve.ts";
import { likelyCriteria, meaningOf } from "../../evidence/audits/review/criteria.ts";
import { lastReview } from "../../evidence/audits/review/history.ts";
import type { ReviewRange } from "../../evidence/audits/review/smallest-review.ts";
import { entriesOf, withEntry } from "../../evidence/audits/store/entries.ts";
import type { Audit, AuditsFile, Claim, Store } from "../../evidence/audits/store/model.ts";
import type { StoreOnDisk } from "../../evidence/audits/store/open.ts";
import { isGitVersion } from "../../evidence/audits/version.ts";
import { type EditResult, editStore, requireThirdParty, type StoreEdit, tidied, withPublications } from "./edit.ts";
import type { VetProject } from "./project.ts";
import { authorsOf, chooseCriteria, type Prompts, type Topic } from "./reviewer.ts";

interface CertifyOptions extends Period {
  readonly wildcard?: string;
  readonly criteria?: readonly string[];
  readonly who?: readonly string[];
  readonly notes?: string;
  readonly acceptAll?: boolean;
  readonly force?: boolean;
  readonly collapse: boolean;
}

/** A subject is what is being vouched for. */
interface CertifiedSubject extends Topic {
  addedTo(file: AuditsFile, claim: Claim & Pick<Audit, "who">): AuditsFile;
}

export async function certify(
  project: VetProject,
  prompts: Prompts,
  givenName: string | undefined,
  givenRange: ReviewRange | undefined,
  options: CertifyOptions,
): Promise<EditResult> {
  const last = lastReview(project.cache, project.directory);
  const name = givenName ?? last?.name;
  if (name === undefined) throw nothingToCertify();
  const { wildcard } = options;
  if (wildcard !== undefined) project.requireLive("--wildcard");

  const edit = async (disk: StoreOnDisk, createFile: (text: string) => string): Promise<StoreEdit> => {
    if (!options.force) requireThirdParty(project, disk.store, name);
    const current = await project.current(disk);
    const store = wildcard === undefined ? current : await withPublications(project, disk, current, [name]);
    const subject =
      wildcard === undefined
        ? reviewSubject(project, store, name, givenRange ?? (last?.name === name ? last : undefined), options)
        : wildcardSubject(project, store, name, wildcard, options);
    const claim = await claimAbout(project, prompts, store, subject, options, createFile);
    const certified = { ...store, audits: subject.addedTo(store.audits, claim) };
    return {
      store: tidied(project, certified, (each) => (each === name ? PRUNE_OWN : RECORD)),
      summary: `Certified ${subject.title} as ${claim.criteria.join(" and ")}.`,
    };
  };
  const onKept = (path: string): void =>
    project.environment.log("error", `nothing was recorded; what you wrote is kept in ${path}`);
  return withEditorFile("VET_CERTIFY", onKept, (createFile) => editStore(project, (disk) => edit(disk, createFile)));
}

function reviewSubject(
  project: VetProject,
  store: Store,
  name: string,
  range: ReviewRange | undefined,
  options: CertifyOptions,
): CertifiedSubject {
  if (!range) throw nothingToCertify();
  const { from, to } = range;
  return {
    title: from === undefined ? `${name} ${to}` : `the changes from ${name} ${from} to ${to}`,
    likelyCriteria: () =>
      likelyCriteria(project.nodes(store), [store, withoutProvisionalEntries(store, project.isLive)], name, range),
    addedTo(file, claim): AuditsFile {
      const audit: Audit = { ...claim, kind: "audit", from, to, importable: !isGitVersion(from) && !isGitVersion(to) };
      return {
        ...file,
        audits: withEntry(file.audits, name, options.collapse ? collapsed(audit, name, store) : audit),
      };
    },
  };
}

function wildcardSubject(
  { today }: VetProject,
  store: Store,
  name: string,
  login: string,
  period: Period,
): CertifiedSubject {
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
  project: VetProject,
  prompts: Prompts,
  store: Store,
  subject: CertifiedSubject,
  options: CertifyOptions,
  createFile: (text: string) => string,
): Promise<Claim & Pick<Audit, "who">> {
  const who = await authorsOf(project, options.who);
  const criteria = await chooseCriteria(prompts, store, options.criteria, subject);
  const claim = { who, criteria, notes: options.notes, aggregatedFrom: [] };
  if (options.acceptAll) return claim;
  const { web } = await project.remote();
  const meanings = await Promise.all(
    criteria.map(async (each) => [each, await meaningOf(each, store.audits, web)] as const),
  );
  const text = `I, ${who.join(", ")}, certify ${subject.title} as ${criteria.join(" and ")}.`;
  return {
    ...claim,
    notes: await prompts.sign({ text, meanings: new Map(meanings), notes: options.notes }, createFile),
  };
}

function nothingToCertify(): Failure {
  return new Failure("cannot tell what to certify", {
    remedy: "name the crate and its version or versions, or review it first with `deny vet inspect` or `deny vet diff`",
  });
}
