import { type Advisory, type AdvisoryKind, kindOf, pageOf, recordOf } from "../../evidence/advisories/advisory.ts";
import { describeScore } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import { isAffected } from "../../evidence/advisories/ranges.ts";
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
import { parseVersion } from "../../project/cargo/version.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { entryLabels, type Judged } from "./ignores.ts";
import type { Match } from "./matches.ts";
import { describeBlocker, planUpgrade, type UpdateEdit, unblocking, updateCommand } from "./upgrade.ts";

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
  const level = isIgnored ? "allow" : levelOf(judged, score, config);
  const rated = score === undefined ? "" : `, CVSS ${describeScore(score)}`;
  const state = isCopy ? `is a copy of a version that ${STATES[kindOf(advisory)]}` : STATES[kindOf(advisory)];
  const finding: RuleFinding = {
    message: advisory.title,
    identity: aboutUse(crate, { facts: isCopy ? [stated([crate.version], `the copy is of ${crate.version}`)] : [] }),
    subjects: [{ crate }],
    paths: judged.remarks.flatMap(({ paths = [] }) => paths),
    labels: [...lockLabels(crate, "name", `${crate.name} ${crate.version} ${state}${rated}`), ...lapseLabels(judged)],
    notes: [...descriptionOf(advisory), ...solution.notes],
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

function levelOf({ isCopy }: Judged, score: number | undefined, config: AdvisoriesConfig): Level {
  const byScore = score === undefined ? config.unscored : score < (config.cvssThreshold ?? 0) ? "warn" : "deny";
  return isCopy && byScore === "deny" ? config.affectedCopies : byScore;
}

/** The remark that an ignore has lapsed is only a note, so the finding itself must show why it is back. */
function lapseLabels({ ignore, remarks }: Judged): Label[] {
  const lapse = remarks.find(({ code }) => code === "advisory-ignore-expired");
  return lapse ? labelAt(ignore?.places.id, lapse.message) : [];
}

function descriptionOf({ id, description, url }: Advisory): string[] {
  const page = pageOf(id);
  return [`ID: ${id}`, ...(page ? [`Advisory: ${page}`] : []), description, ...(url ? [`Announcement: ${url}`] : [])];
}

function editsFor({ advisory, ignore }: Judged, { update }: Solution): Edit[] {
  if (update) return [update];
  return ignore ? [] : [{ kind: "append", keyPath: ["advisories", "ignore"], value: advisory.id }];
}

function patched({ advisory, crate, ignore }: Judged, config: AdvisoriesConfig, solution: Solution): Diagnostic[] {
  if (!ignore || !solution.isPatchable || config.patched === "allow" || config.disableYankChecking) return [];
  const finding: RuleFinding = {
    message: `${advisory.id} is ignored, but an update of ${crate.name} would settle it`,
    identity: aboutUse(crate, { details: [advisory.id] }),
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
  const { blockers, update } = planUpgrade(
    crate,
    releases,
    ({ version }) => !isAffected(parseVersion(version), versions),
  );
  const orIgnore = `or add "${advisory.id}" to advisories.ignore with a reason`;
  if (versions.patched.length === 0) {
    // Only the index can tell that an unaffected version is within reach, as it is around one malicious release.
    const way = releases && update;
    const step = way ? `run ${updateCommand(way)} for an unaffected one` : `replace ${crate.name}, ${orIgnore}`;
    const notes = ["Solution: No fixed version has been released"];
    return { notes, remedy: `no version is fixed: ${step}`, update: way, isPatchable: false };
  }
  const fixed = versions.patched.join(" or ");
  const notes = [...blockers.map(describeBlocker), `Solution: Upgrade to ${versions.patched.join(" OR ")}`];
  if (isCopy)
    return { notes, remedy: `bring the copy up to ${fixed}, ${orIgnore}`, update: undefined, isPatchable: false };
  const step = update ? `run ${updateCommand(update)}` : `${unblocking(blockers)}, ${orIgnore}`;
  return { notes, remedy: `fixed in ${fixed}: ${step}`, update, isPatchable: blockers.length === 0 };
}
