import { Failure } from "../../base/failure.ts";
import type { VersionCode } from "../../evidence/changes/code-facts.ts";
import { type Arrival, codeOf } from "../../evidence/changes/examine.ts";
import { hasGraveGain } from "../../evidence/changes/gains.ts";
import type { Unread } from "../../evidence/rust/file-finder.ts";
import { type Concern, type ReviewContext, titleOf } from "./concern.ts";

/** Honest crates have such files too, so they count only if a crate that is in doubt begins to. */
const COMMON: readonly Unread["cause"][] = ["missing", "generated", "computed"];

/** The earlier version may be gone for good, as a malicious one is. That must not stop the move to a harmless one. */
export function unreadEarlier(arrival: Arrival, { comparison }: ReviewContext): Concern[] {
  const { code, forerunner, earlier } = arrival;
  const compared = forerunner ?? earlier;
  if (!(compared?.code instanceof Failure)) return [];
  return [
    {
      code: "unread-code",
      message: `cannot compare ${titleOf(arrival)} with ${compared.package.version}`,
      notes: [compared.code.message],
      advice: `run \`deny fetch --since ${comparison.base.name}\` with network access, or look the crate over`,
      isMinor: !(forerunner && hasGraveGain(undefined, code)),
    },
  ];
}

export function unreadFiles(arrival: Arrival, { now }: ReviewContext): Concern[] {
  const { code, forerunner, earlier, history } = arrival;
  const before = codeOf(forerunner ?? earlier);
  const couldBeError = forerunner !== undefined || (history !== undefined && history.isYoungAt(now) !== false);
  const unread = unreadIn(code).filter((each) => {
    // Many a library includes what its own build script, which was read, has written.
    if (each.cause === "generated" && !code.buildTime.unread.includes(each)) return false;
    if (COMMON.includes(each.cause)) return couldBeError && !wasUnread(each, before);
    return !(wasUnread(each, before) && isSameFile(each.path, before, code));
  });
  if (unread.length === 0) return [];
  // Some libraries, such as the bindings for Windows, are too large in every version.
  const isUsual = (each: Unread): boolean =>
    COMMON.includes(each.cause) ||
    (!code.buildTime.unread.includes(each) &&
      (before?.library?.unread.some(({ cause }) => cause === each.cause) ?? false));
  return [
    {
      code: "unread-code",
      message: `cannot read all the build-time code of ${titleOf(arrival)}`,
      notes: unread.slice(0, 5).map(({ path, line, reason }) => `${path}${line ? `:${line}` : ""}: ${reason}`),
      advice: "read it yourself before you build",
      detail: "files",
      isMinor: !couldBeError || unread.every(isUsual),
    },
  ];
}

function unreadIn({ buildTime, library }: VersionCode): Unread[] {
  return [...buildTime.unread, ...(library?.unread ?? [])];
}

function wasUnread({ path, cause }: Unread, before: VersionCode | undefined): boolean {
  return before !== undefined && unreadIn(before).some((old) => old.path === path && old.cause === cause);
}

function isSameFile(path: string, before: VersionCode | undefined, after: VersionCode): boolean {
  const [old, current] = [before, after].map((code) => code?.files.find((file) => file.path === path)?.digest);
  return old !== undefined && old === current;
}
