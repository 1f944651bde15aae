import { formatValue } from "../../base/toml/format.ts";
import {
  type Advisory,
  type AdvisoryKind,
  describeSeverity,
  highestScoreOf,
  kindOf,
  overridesThreshold,
  pageOf,
  recordOf,
  remarksOnRecords,
} from "../../evidence/advisories/advisory.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import { isAffected, reachesAbove } from "../../evidence/advisories/ranges.ts";
import {
  type Diagnostic,
  type Edit,
  type Label,
  type Level,
  type RuleFinding,
  severityOf,
} from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt, lockLabels } from "../../policy/diagnostics/labels.ts";
import { compareVersions, parseVersion } from "../../project/cargo/version.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { ignoreEntryFor } from "./ignore-config.ts";
import { entryLabels, type Judged } from "./ignores.ts";
import type { Match } from "./matches.ts";
import { describeBlocker, planUpgrade, RUN_FIX, type UpdateEdit, unblocking } from "./upgrade.ts";

const STATES: Readonly<Record<AdvisoryKind, string>> = {
  vulnerability: "is vulnerable",
  notice: "has a security notice",
  unmaintained: "is unmaintained",
  unsound: "is unsound",
};

/** Reports one advisory for one crate, after the remarks about its ignore. */
export function reportMatch(
  judged: Judged,
  config: AdvisoriesConfig,
  releases: readonly Release[] | undefined,
): Diagnostic[] {
  const { advisory, crate, isCopy, isIgnored } = judged;
  const score = scoreOf(advisory.cvss);
  const solution = solutionFor(judged, releases);
  const level = isIgnored ? "allow" : levelOf(judged, config);
  const severity = describeSeverity(advisory);
  const rated = severity === undefined ? "" : `, ${score === undefined ? "rated" : "CVSS"} ${severity}`;
  const published = overridesThreshold(advisory) ? "is malware" : STATES[kindOf(advisory)];
  const state = isCopy ? `is a copy of a version that ${published}` : published;
  const [first] = advisory.records ?? [];
  const finding: RuleFinding = {
    message: advisory.title,
    identity: {
      ...aboutUse(crate, { facts: isCopy ? [stated([crate.version], `the copy is of ${crate.version}`)] : [] }),
      firstKnownAs: first && { advisory: first.id, code: isCopy ? "affected-copy" : first.kind },
    },
    subjects: [{ crate }],
    paths: judged.remarks.flatMap(({ paths = [] }) => paths),
    labels: [...lockLabels(crate, "name", `${crate.name} ${crate.version} ${state}${rated}`), ...lapseLabels(judged)],
    notes: [...descriptionOf(advisory), ...remarksOnRecords(advisory, crate.version), ...solution.notes],
    remedy: isIgnored ? undefined : solution.remedy,
    edits: isIgnored ? [] : editsFor(judged, solution),
    advisory: recordOf(advisory),
    score,
  };
  return [
    ...judged.remarks,
    ...patched(judged, config, solution),
    advisoriesCodes.raise(isCopy ? "affected-copy" : kindOf(advisory), finding, severityOf(level)),
  ];
}

function levelOf({ advisory, isCopy }: Judged, config: AdvisoriesConfig): Level {
  const score = overridesThreshold(advisory) ? Number.POSITIVE_INFINITY : highestScoreOf(advisory);
  const byScore = score === undefined ? config.unscored : score < (config.cvssThreshold ?? 0) ? "warn" : "deny";
  const level = isCopy && byScore === "deny" ? config.affectedCopies : byScore;
  const kind = kindOf(advisory);
  const highest = kind === "vulnerability" || overridesThreshold(advisory) ? "deny" : config.levels[kind];
  return level === "allow" || highest === "deny" ? level : highest;
}

/** The remark that an ignore has lapsed is only a note, so the finding itself must show why it is back. */
function lapseLabels({ ignore, remarks }: Judged): Label[] {
  const lapse = remarks.find(({ code }) => code === "advisory-ignore-expired");
  return lapse ? labelAt(ignore?.places.id, lapse.message) : [];
}

function descriptionOf({ id, aliases, description, url, records }: Advisory): string[] {
  const page = pageOf(id);
  return [
    `ID: ${id}`,
    ...(records && aliases.length > 0 ? [`Also known as: ${aliases.join(", ")}`] : []),
    ...(page ? [`Advisory: ${page}`] : []),
    ...(records && !description ? [] : [description]),
    ...(url ? [`Announcement: ${url}`] : []),
  ];
}

function editsFor({ advisory, ignore }: Judged, { update }: Solution): Edit[] {
  const edits: Edit[] = update ? [update] : [];
  if (ignore || overridesThreshold(advisory)) return edits;
  return [...edits, { kind: "append", keyPath: ["advisories", "ignore"], value: ignoreEntryFor(advisory.id) }];
}

function patched({ advisory, crate, ignore }: Judged, config: AdvisoriesConfig, solution: Solution): Diagnostic[] {
  if (!ignore || !solution.isPatchable || config.patched === "allow" || config.disableYankChecking) return [];
  const finding: RuleFinding = {
    message: `${advisory.id} is ignored, but an update of ${crate.name} would settle it`,
    identity: aboutUse(crate, { details: [ignore.id] }),
    subjects: [{ crate }],
    labels: entryLabels(ignore, "ignored here"),
    remedy: solution.remedy,
    edits: solution.update && [solution.update],
  };
  return [advisoriesCodes.raise("patched", finding, severityOf(config.patched))];
}

/** What can be done about a match. */
interface Solution {
  /** The last note begins with `Solution: `, as cargo-deny's readers expect. */
  readonly notes: readonly string[];
  readonly remedy: string;
  readonly update: UpdateEdit | undefined;
  /** The advisory has patched versions, and no dependent's requirement shuts all safe ones out. */
  readonly isPatchable: boolean;
}

export function needsReleases({ advisory, isCopy }: Match): boolean {
  return !isCopy && advisory.versions.patched.length + advisory.versions.unaffected.length > 0;
}

function solutionFor({ advisory, crate, isCopy }: Match, releases: readonly Release[] | undefined): Solution {
  const { versions } = advisory;
  const isWanted = ({ version }: Release): boolean => !isAffected(parseVersion(version), versions);
  const { blockers, update } = planUpgrade(crate, releases, isWanted);
  const orIgnore = `or add ${formatValue(ignoreEntryFor(advisory.id))} to advisories.ignore with a reason`;
  if (overridesThreshold(advisory) && !isCopy) {
    const way = releases && update;
    const step = way ? "run `deny fix` to leave it" : `remove ${crate.name}`;
    const remedy = `${step}, and treat every machine that built or ran this version as compromised`;
    return { notes: ["Solution: Remove this version"], remedy, update: way, isPatchable: false };
  }
  if (versions.patched.length === 0) {
    // Only the index can tell that an unaffected version is within reach, as it is around one malicious release.
    const way = releases && update;
    const step = way ? `another is unaffected, so ${RUN_FIX}` : `replace ${crate.name}, ${orIgnore}`;
    // An OSV record often names the last affected version and no fix.
    const later = versions.areIntervals
      ? versions.unaffected.filter((each) => reachesAbove(parseVersion(crate.version), each))
      : [];
    const isLater = (release: Release): boolean =>
      isWanted(release) && compareVersions(release.version, crate.version) > 0;
    if (later.length > 0 && !way && !isCopy && (!releases || releases.some(isLater))) {
      const notes = [
        ...blockers.map(describeBlocker),
        `Solution: Upgrade to ${later.join(" OR ")}, if there is such a release`,
      ];
      const next = update ? RUN_FIX : unblocking(blockers);
      return {
        notes,
        remedy: `no fix is named, but ${later.join(" or ")} is unaffected: ${next}, ${orIgnore}`,
        update: undefined,
        isPatchable: false,
      };
    }
    const notes = ["Solution: No fixed version has been released"];
    return { notes, remedy: `no version is fixed: ${step}`, update: way, isPatchable: false };
  }
  const fixed = versions.patched.join(" or ");
  const notes = [...blockers.map(describeBlocker), `Solution: Upgrade to ${versions.patched.join(" OR ")}`];
  if (isCopy)
    return { notes, remedy: `bring the copy up to ${fixed}, ${orIgnore}`, update: undefined, isPatchable: false };
  const step = update ? RUN_FIX : `${unblocking(blockers)}, ${orIgnore}`;
  return { notes, remedy: `fixed in ${fixed}: ${step}`, update, isPatchable: blockers.length === 0 };
}
