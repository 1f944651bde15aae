import { displayUrl } from "../../base/net/address.ts";
import { contentIdOf } from "../../evidence/changes/compare-lockfiles.ts";
import type { Arrival } from "../../evidence/changes/examine.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import { isCratesIo } from "../../project/cargo/source.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import { type Concern, type ReviewContext, titleOf } from "./concern.ts";

const CHECK_OWNER = "check who owns that name on crates.io";

export function originOf({ source }: LockedPackage): string {
  if (!source) return "a local path";
  return isCratesIo(source) ? "crates.io" : displayUrl(source.url);
}

export function changedOrigin(arrival: Arrival, { now }: ReviewContext): Concern[] {
  const { before, after, kind } = arrival;
  if (!before) return besidePrivate(arrival);
  const checksum = isSwapped(before, after) ? [swapped(arrival, before)] : [];
  if (kind !== "moved") return checksum;
  const message = `${titleOf(arrival)} moves from ${originOf(before)} to ${originOf(after)}`;
  return isCratesIo(after.source) && !wasCopyOfPublished(arrival, before, now)
    ? [{ code: "moved-to-crates-io", message, advice: CHECK_OWNER }, ...checksum]
    : [{ code: "changed-source", message, advice: "check that the move is meant" }, ...checksum];
}

/** A new dependent that forgets `registry = "..."` gets whatever crates.io has under the private crate's name. */
function besidePrivate(arrival: Arrival): Concern[] {
  const { after, namesakes } = arrival;
  const own = namesakes.find(({ source }) => source?.kind === "registry");
  if (!own || !isCratesIo(after.source) || namesakes.some(({ source }) => isCratesIo(source))) return [];
  const message = `${titleOf(arrival)} arrives from crates.io, though that name came from ${originOf(own)}`;
  return [{ code: "moved-to-crates-io", message, advice: CHECK_OWNER }];
}

/** A checksum that is dropped pins nothing any more. A tag names a release, while a branch is meant to move. */
function isSwapped(before: LockedPackage, after: LockedPackage): boolean {
  if (after.source?.kind === "git") {
    const isSameTag = after.source.reference.kind === "tag" && after.source.id === before.source?.id;
    return isSameTag && before.version === after.version && contentIdOf(before) !== contentIdOf(after);
  }
  const isPinned = before.checksum !== undefined && after.source?.kind === "registry";
  return isPinned && before.version === after.version && before.checksum !== after.checksum;
}

function swapped(arrival: Arrival, before: LockedPackage): Concern {
  const isGit = before.source?.kind === "git";
  return {
    code: "changed-checksum",
    message: `${titleOf(arrival)} has another ${isGit ? "commit under the same tag" : "checksum than before"}`,
    notes: [`it was ${contentIdOf(before)}`, `it is ${contentIdOf(arrival.after) ?? "missing"}`],
    advice: `find out whether the ${isGit ? "tag" : "registry"} or the lockfile was changed`,
  };
}

/**
 * A git or path crate is mostly a fork that waits for a release. Then crates.io has long had a version that the fork
 * could have started from, other than the one that arrives.
 */
function wasCopyOfPublished({ after, history }: Arrival, before: LockedPackage, now: number): boolean {
  if (before.source?.kind === "registry") return false;
  const isStart = (version: string): boolean =>
    version !== after.version && compareVersions(version, before.version) <= 0;
  return history?.settledAt(now).some(isStart) ?? false;
}
