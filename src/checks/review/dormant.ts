import { placeBelow } from "../../base/place.ts";
import type { Arrival } from "../../evidence/changes/examine.ts";
import { type Awakening, YOUTH } from "../../evidence/changes/history.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import { type Concern, days, type ReviewContext, titleOf, unknownAge } from "./concern.ts";

/** The dependency may come with the release that ends the silence, or with one soon after. */
export function dormantCrate(arrival: Arrival, { comparison, now }: ReviewContext): Concern[] {
  const { history, after, newDependencies } = arrival;
  const earlier = comparedVersion(arrival, now);
  if (!history || earlier === undefined) return [];
  const awakenings = history.awakeningsBetween(earlier, after.version);
  return newDependencies.flatMap((dependency) => {
    const own = comparison.histories.get(dependency);
    if (!own) return [];
    const { createdAt } = own;
    if (awakenings && createdAt !== undefined) {
      const awakening = awakenings.find(({ time }) => Math.abs(time - createdAt) < YOUTH);
      return awakening ? [awoken(arrival, awakening, dependency, createdAt)] : [];
    }
    const isRuledOut = awakenings?.every(({ time }) => own.isYoungAt(time) === false);
    if (isRuledOut || comparison.before?.packages.some(({ name }) => name === dependency.name)) return [];
    const message = `the compatible release ${titleOf(arrival)} adds the dependency ${dependency.name}`;
    return [
      { ...unknownAge(awakenings ? dependency.name : arrival.name, { message }), detail: `for ${dependency.name}` },
    ];
  });
}

function comparedVersion({ before, after, history, kind }: Arrival, now: number): string | undefined {
  const isCompatible = before && kind !== "moved" && areCompatible(before.version, after.version);
  if (isCompatible && kind !== "downgraded") return before.version;
  // A downgrade may lead back to a bad release from the one that mended it.
  const time = history?.timeOf(after.version) ?? -Infinity;
  if (isCompatible) return history?.settledBelow(after.version, time)?.version;
  return now - time < YOUTH ? history?.settledBelow(after.version, now)?.version : undefined;
}

function awoken(arrival: Arrival, awakening: Awakening, dependency: LockedPackage, createdAt: number): Concern {
  const { version, time, silentSince } = awakening;
  const { before, history } = arrival;
  const created = `${days(Math.abs(time - createdAt))} ${createdAt <= time ? "before" : "after"} ${arrival.name} ${version}`;
  return {
    code: "dormant-crate",
    message: `after ${days(time - silentSince)} of silence, ${titleOf(arrival)} adds the young crate ${dependency.name}`,
    labels: [{ place: placeBelow(dependency.place, "name"), message: `first published ${created}` }],
    notes: before && history?.isYanked(before.version) ? [`${before.version} is yanked, which drives users to it`] : [],
    advice: `read ${dependency.name} before you build`,
    detail: dependency.name,
  };
}
