import { Failure, onFailure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import type { CheckName, Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import type { Report } from "../../report/report.ts";
import type { Reason } from "../../report/update/account.ts";
import { keyOf as findingKeyOf } from "../check/since/mark-old.ts";
import type { Releases } from "./releases.ts";
import { isNewerRust, newlyBoundIn, rustVersionReason, strictestMemberFor } from "./rust-version.ts";
import { atVersion, keyOf, type LockfileSnapshot, titleOf } from "./snapshot.ts";

/** An objection is one reason not to write a lockfile. */
export interface Objection {
  readonly reason: Reason;
  /** The objection is about these packages of the candidate. It may be about none. */
  readonly subjects: readonly ResolvedPackage[];
  /** It is absent if the index or the crate's manifest was enough to tell. */
  readonly finding?: Diagnostic;
}

/** The graph is the run's own, or that of every feature of every member. */
export type JudgedGraph = "own" | "widest";

export interface Examiner {
  /** Runs every check of the policy. */
  check(snapshot: LockfileSnapshot, reach: JudgedGraph): Promise<Report>;
  /** Tells whether a new error is one that the caller will mend in the policy. */
  isExcused(finding: Diagnostic): boolean;
  versionsInVetStore(name: string): ReadonlySet<string>;
}

/** These checks object to a release itself, whatever else is locked beside it. */
const ABOUT_RELEASES: readonly Diagnostic["check"][] = ["advisories", "licenses", "vet", "review"];

const ADVICE: Readonly<Partial<Record<CheckName, string>>> = {
  review: "read the release, and if it is fine add it to review.accept",
  vet: "review it and record that with `deny vet certify`",
};

/** Compares a candidate with the lockfile that it would replace, the cheapest tests first. */
export class Judge {
  /** This says why candidates were judged in the run's own graph alone. */
  narrowedBy: Failure | undefined;
  private readonly store: CrateStore;
  private readonly releases: Releases;
  private readonly examiner: Examiner;

  constructor(store: CrateStore, releases: Releases, examiner: Examiner) {
    this.store = store;
    this.releases = releases;
    this.examiner = examiner;
  }

  /** New errors are objections, and so are the other new findings that `isUnwelcome` names. */
  async objectionsTo(
    candidate: LockfileSnapshot,
    current: LockfileSnapshot,
    isUnwelcome: (finding: Diagnostic) => boolean = () => false,
  ): Promise<Objection[]> {
    const arrivals = candidate.arrivalsSince(current);
    await this.releases.load(arrivals);
    const known = arrivals.flatMap((each) => objectionTo(each, this.releases.refusalOf(candidate, each)));
    if (known.length > 0) return known;
    const unfit = (await Promise.all(arrivals.map((each) => this.readManifest(candidate, each)))).flat();
    if (unfit.length > 0) return unfit;
    const tooModern = await this.outOfReach(candidate, current);
    if (tooModern.length > 0) return tooModern;
    // If the lockfile as it is cannot be checked, no other can be judged, and that failure is the caller's to report.
    const before = await this.examiner.check(current, "own");
    const own = await this.compare(candidate, before, "own", isUnwelcome);
    if (own.length > 0 || (await this.coversAll(candidate))) return own;
    const widest = await this.examiner.check(current, "widest").catch(onFailure((failure) => failure));
    if (!(widest instanceof Failure)) return this.compare(candidate, widest, "widest", () => false);
    this.narrowedBy = widest;
    return [];
  }

  /** Some indexes leave out `rust-version`. This also finds the release that cannot be had, before a check fails on it. */
  private async readManifest(candidate: LockfileSnapshot, arrival: ResolvedPackage): Promise<Objection[]> {
    let reason: Reason | undefined;
    try {
      const [facts] = await this.store.facts([arrival]);
      reason = this.releases.rustRefusal(candidate, arrival, arrival, facts?.rustVersion);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      reason = { text: `${titleOf(arrival)} could not be checked: ${error.message}`, advice: error.remedy };
    }
    if (reason) this.releases.refuse(arrival, reason);
    return objectionTo(arrival, reason);
  }

  /** A crate that suits one member's Rust may not suit that of another member, which now needs it too. */
  private async outOfReach(candidate: LockfileSnapshot, current: LockfileSnapshot): Promise<Objection[]> {
    const bound = newlyBoundIn(candidate, current);
    await this.releases.load(bound);
    const objections = bound.map(async (each) => {
      const member = strictestMemberFor(candidate, each);
      const needed =
        this.releases.releaseOf(each)?.rustVersion ??
        (await this.store.facts([each]).catch(onFailure(() => undefined)))?.[0]?.rustVersion;
      if (!member || needed === undefined || !isNewerRust(needed, member.facts.rustVersion)) return [];
      return objectionTo(each, rustVersionReason(each, needed, member));
    });
    return (await Promise.all(objections)).flat();
  }

  private async coversAll(candidate: LockfileSnapshot): Promise<boolean> {
    const { crates } = (await this.examiner.check(candidate, "own")).project.graph;
    const hasAllFeatures = (crate: Package & Pick<ResolvedPackage, "enabledFeatures">): boolean =>
      crate.enabledFeatures.size === candidate.find(crate)?.enabledFeatures.size;
    return crates.length === candidate.packages.length && crates.every(hasAllFeatures);
  }

  private async compare(
    candidate: LockfileSnapshot,
    before: Report,
    reach: JudgedGraph,
    isUnwelcome: (finding: Diagnostic) => boolean,
  ): Promise<Objection[]> {
    let after: Report;
    try {
      after = await this.examiner.check(candidate, reach);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return [{ reason: { text: `the result could not be checked: ${error.message}` }, subjects: [] }];
    }
    const counts = (finding: Diagnostic): boolean =>
      (finding.severity === "error" && !this.examiner.isExcused(finding)) || isUnjudged(finding);
    return newFindings(after, before)
      .filter((finding) => counts(finding) || isUnwelcome(finding))
      .map((finding) => {
        const subjects = packagesOf(finding).flatMap((each) => candidate.find(each) ?? []);
        const reason = reasonFor(finding, subjects, reach);
        const [only] = subjects;
        if (only && subjects.length === 1 && counts(finding) && ABOUT_RELEASES.includes(finding.check)) {
          this.releases.refuse(only, reason);
          if (finding.code === "unvetted") this.refuseUnaudited(only);
        }
        return { reason, subjects, finding };
      });
  }

  private refuseUnaudited(crate: Package): void {
    const named = this.examiner.versionsInVetStore(crate.name);
    for (const { version } of this.releases.offered(crate) ?? []) {
      const other = atVersion(crate, version);
      if (!named.has(version)) this.releases.refuse(other, { text: `${titleOf(other)} has no audit [unvetted]` });
    }
  }
}

/** Each earlier finding stands for at most one that is no more severe and about no more crates. */
export function newFindings(after: Report, before: Report): Diagnostic[] {
  const open = ({ diagnostics }: Report): Diagnostic[] =>
    diagnostics.filter((finding) => finding.check && weightOf(finding) > 0).sort((a, b) => weightOf(b) - weightOf(a));
  const earlier = groupBy(open(before), identityOf);
  const size = ({ subjects = [] }: Diagnostic): number => subjects.length;
  return open(after).filter((finding) => {
    const rivals = earlier.get(identityOf(finding)) ?? [];
    const covers = (old: Diagnostic): boolean => weightOf(old) >= weightOf(finding) && size(old) >= size(finding);
    const index = rivals.findIndex(covers);
    if (index >= 0) rivals.splice(index, 1);
    return index < 0;
  });
}

function weightOf({ severity }: Diagnostic): number {
  return severity === "error" ? 2 : severity === "warning" ? 1 : 0;
}

/** A finding that a crate keeps in another version is not new. That one version could not be read excuses no other. */
function identityOf(finding: Diagnostic): string {
  const unread = finding.couldNotCheck && finding.severity === "error" ? packagesOf(finding).map(keyOf) : [];
  return JSON.stringify([findingKeyOf(finding), finding.license, unread]);
}

/** The review and the release age say by their own levels whether a verdict hangs on what is missing. */
function isUnjudged({ couldNotCheck, check, code }: Diagnostic): boolean {
  return couldNotCheck === true && check !== "review" && code !== "unknown-release-date";
}

function packagesOf({ subjects = [], identity }: Diagnostic): Package[] {
  if (subjects.length > 0) return [...new Set(subjects.map(({ crate }) => crate))];
  return (identity?.facts ?? []).flatMap((fact) => (fact.kind === "package" ? fact.package : []));
}

function reasonFor(
  { code, message, advisory, check }: Diagnostic,
  subjects: readonly Package[],
  reach: JudgedGraph,
): Reason {
  const [only] = subjects;
  const isNamed = !only || subjects.length > 1 || message.includes(only.name);
  const about = advisory && only ? `${titleOf(only)} has ${advisory.id}: ` : isNamed ? "" : `${titleOf(only)}: `;
  return {
    text: `${about}${message} [${code}]${reach === "widest" ? ", with --workspace --all-features" : ""}`,
    advice: check && ADVICE[check],
  };
}

function objectionTo(subject: ResolvedPackage, reason: Reason | undefined): Objection[] {
  return reason ? [{ reason, subjects: [subject] }] : [];
}
