import { getOrInsert } from "../../base/memoize.ts";
import type { Manifest, Package } from "../../project/cargo/package.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Reason } from "../../report/update/account.ts";
import { changeAt } from "./reasons.ts";
import { isLocal, type LockfileSnapshot, titleOf } from "./snapshot.ts";

const strictestMembers = new WeakMap<LockfileSnapshot, Map<Package, Manifest>>();

/** Finds the member with the lowest `rust-version` among those that need a package. */
export function strictestMemberFor(snapshot: LockfileSnapshot, needed: ResolvedPackage): Manifest | undefined {
  return getOrInsert(strictestMembers, snapshot, () => traceMembers(snapshot)).get(needed);
}

function traceMembers({ members }: LockfileSnapshot): Map<Package, Manifest> {
  const found = new Map<Package, Manifest>();
  const rank = ({ manifest }: Package): number => rankOf(manifest?.facts.rustVersion);
  for (const member of members.filter((each) => rank(each) > 0).sort((a, b) => rank(a) - rank(b))) {
    const reached = new Set([member]);
    for (const each of reached) {
      if (member.manifest && !found.has(each)) found.set(each, member.manifest);
      for (const { to } of each.links) if (!found.has(to)) reached.add(to);
    }
  }
  return found;
}

/** Lists the packages that were locked before, and that a member with a lower `rust-version` has come to need. */
export function newlyBoundIn(candidate: LockfileSnapshot, current: LockfileSnapshot): ResolvedPackage[] {
  return candidate.packages.filter((each) => {
    const [earlier, member] = [current.find(each), strictestMemberFor(candidate, each)];
    if (!earlier || !member || isLocal(each)) return false;
    const promised = strictestMemberFor(current, earlier)?.facts.rustVersion;
    return promised === undefined || isNewerRust(promised, member.facts.rustVersion);
  });
}

export function isNewerRust(version: string | undefined, than: string | undefined): boolean {
  return rankOf(version) > rankOf(than);
}

export function rustVersionReason(release: Package, needed: string, member: Manifest): Reason {
  return {
    text: `${titleOf(release)} needs Rust ${needed}, and the rust-version of ${member.name} is ${member.facts.rustVersion}`,
    change: changeAt(member.placeOf("rust-version"), needed),
  };
}

/** A version that is absent or cannot be read ranks below all others. */
function rankOf(version = ""): number {
  const [, major = 0, minor = 0, patch = 0] = /^(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(version.trim()) ?? [];
  return (Number(major) * 1e4 + Number(minor)) * 1e4 + Number(patch);
}
