import { compareVersions } from "../../../project/cargo/version.ts";
import { least } from "../order.ts";
import type { Gap } from "../resolver/search.ts";
import { compareVetVersions, isGitVersion, releaseOf, type VetVersion } from "../version.ts";
import { type Diffstat, sizeOf } from "./changes.ts";

/** A review covers the changes between two versions, or a whole version if there is no `from`. */
export interface ReviewRange {
  readonly from: VetVersion | undefined;
  readonly to: VetVersion;
}

export interface SizedReview extends ReviewRange {
  readonly diffstat: Diffstat;
}

export interface ReviewPlan {
  readonly review: SizedReview;
  /** A package from git needs a second review, from the release that `review` leads to up to the commit. */
  readonly toCommit: SizedReview | undefined;
}

export interface Measurer {
  /** The releases are in order, or undefined if they are not known. */
  readonly releases: readonly string[] | undefined;
  /** The result is undefined if the sources cannot be fetched. */
  measure(range: ReviewRange): Promise<SizedReview | undefined>;
}

/** Finds the smallest audit that closes all the gaps at once. */
export async function smallestReview(
  target: VetVersion,
  gaps: readonly Gap[],
  { releases, measure }: Measurer,
): Promise<ReviewPlan | undefined> {
  const hasSources = (version: VetVersion | undefined): boolean =>
    version === undefined || (isGitVersion(version) ? version === target : (releases?.includes(version) ?? true));
  const vetted = common(gaps.map((gap) => gap.vetted)).filter(hasSources);
  let leading = common(gaps.map((gap) => gap.leading)).filter(hasSources);

  // Others can use an audit of a release but not one of a commit, so as much as possible goes into the former.
  const base = isGitVersion(target) ? releaseBefore(target, releases) : undefined;
  const goesByRelease = base !== undefined && !vetted.includes(base);
  const needsSecond = goesByRelease && !leading.includes(base);
  if (goesByRelease) leading = [...new Set([...leading, base])].filter((version) => version !== target);

  const scopes = leading.sort(compareVetVersions).flatMap((to) => nearestStarts(vetted, to));
  const reviews = (await Promise.all(scopes.map(measure))).filter((review) => review !== undefined);
  const review = least(reviews, (a, b) => sizeOf(a.diffstat) - sizeOf(b.diffstat));
  return review && { review, toCommit: needsSecond ? await measure({ from: base, to: target }) : undefined };
}

function common<T extends VetVersion | undefined>([first, ...others]: readonly ReadonlySet<T>[]): T[] {
  return [...(first ?? [])].filter((version) => others.every((set) => set.has(version)));
}

function releaseBefore(version: VetVersion, releases: readonly string[] | undefined): string | undefined {
  const own = releaseOf(version);
  return releases ? releases.findLast((release) => compareVersions(release, own) <= 0) : own;
}

/** Finds the vetted versions on either side of `to`. If none is below it, a full audit takes that place. */
function nearestStarts(vetted: readonly (VetVersion | undefined)[], to: VetVersion): ReviewRange[] {
  const versions = vetted.filter((version) => version !== undefined).sort(compareVetVersions);
  const below = versions.findLast((version) => compareVetVersions(version, to) < 0);
  const above = versions.find((version) => compareVetVersions(version, to) > 0);
  return [below, ...(above === undefined ? [] : [above])].map((from) => ({ from, to }));
}
