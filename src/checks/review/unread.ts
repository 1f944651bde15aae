import { Failure } from "../../base/failure.ts";
import { isStrong } from "../../evidence/changes/code-facts.ts";
import { type Arrival, codeOf, type VersionCode } from "../../evidence/changes/examine.ts";
import { compareExecutables, gainedAtBuildTime } from "../../evidence/changes/gains.ts";
import type { Unread } from "../../evidence/rust/file-finder.ts";
import { type Concern, type Setting, titleOf } from "./concern.ts";

/** The earlier version may be gone for good, as a malicious one is. That must not stop the move to a harmless one. */
export function unreadEarlier(arrival: Arrival): Concern[] {
  const { code, forerunner, earlier = forerunner } = arrival;
  const compared = forerunner ?? earlier;
  if (!(compared?.code instanceof Failure)) return [];
  const couldHaveGained =
    gainedAtBuildTime(undefined, code).some(isStrong) || compareExecutables(undefined, code, "programs").areMore;
  return [
    {
      code: "unread-code",
      message: `cannot compare ${titleOf(arrival)} with ${compared.package.version}`,
      notes: [compared.code.message],
      advice: "run it once with network access, or look the crate over",
      isMinor: !(forerunner && couldHaveGained),
    },
  ];
}

export function unreadFiles(arrival: Arrival, { now }: Setting): Concern[] {
  const { code, forerunner, earlier, history } = arrival;
  const before = codeOf(forerunner ?? earlier);
  const couldBeError = forerunner !== undefined || (history !== undefined && history.isYoungAt(now) !== false);
  // A file that is missing fails the build, and one that is generated comes from a script that was read.
  const unread = unreadIn(code).filter(
    (each) => each.cause !== "missing" && each.cause !== "generated" && !wasSoBefore(each, before, code),
  );
  if (unread.length === 0) return [];
  // Some libraries, such as the bindings for Windows, are too large in every version.
  const isUsual = (each: Unread): boolean =>
    each.cause === "computed" ||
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

function wasSoBefore({ path, cause }: Unread, before: VersionCode | undefined, after: VersionCode): boolean {
  if (!before || !unreadIn(before).some((old) => old.path === path && old.cause === cause)) return false;
  const [old, current] = [before, after].map(({ files }) => files.find((file) => file.path === path)?.digest);
  return old !== undefined && old === current;
}
