import { parseVersion } from "../../cargo/version.ts";
import { lockLabels } from "../../diagnostics/crate-labels.ts";
import { type Diagnostic, type Finding, type Level, severityOf } from "../../diagnostics/diagnostic.ts";
import type { Release } from "../../registry/crate-store.ts";
import { type Advisory, pageOf, recordOf } from "../../rustsec/advisory.ts";
import { describeScore } from "../../rustsec/cvss/rating.ts";
import { scoreOf } from "../../rustsec/cvss/score.ts";
import { isAffected } from "../../rustsec/deny-matching.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import type { Judged } from "./ignores.ts";
import { entryLabels, labelAt } from "./labels.ts";
import { type AdvisoryKind, kindOf } from "./matches.ts";
import { describeBlocker, planUpgrade, type Upgrade, unblocking, updateCommand } from "./upgrade.ts";

const STATES: Readonly<Record<AdvisoryKind, string>> = {
  vulnerability: "is vulnerable",
  notice: "has a security notice",
  unmaintained: "is unmaintained",
  unsound: "is unsound",
};

/** The finding for one advisory and crate, after what there is to say about its ignore. */
export function reportMatch(
  judged: Judged,
  config: AdvisoriesConfig,
  releases: readonly Release[] | undefined,
): Diagnostic[] {
  const { advisory, crate, isCopy, isIgnored } = judged;
  const score = scoreOf(advisory.cvss);
  const upgrade =
    isCopy || advisory.versions.patched.length === 0
      ? undefined
      : planUpgrade(crate, releases, ({ version }) => !isAffected(parseVersion(version), advisory.versions));
  const level = isIgnored ? "allow" : levelOf(judged, score, config);
  const rated = score === undefined ? "" : `, CVSS ${describeScore(score)}`;
  const state = isCopy ? `is a copy of a version that ${STATES[kindOf(advisory)]}` : STATES[kindOf(advisory)];
  const finding: Finding = {
    message: advisory.title,
    subjects: [{ crate }],
    labels: [...lockLabels(crate, "name", `${crate.name} ${crate.version} ${state}${rated}`), ...lapseLabels(judged)],
    notes: [...descriptionOf(advisory), ...solutionOf(advisory, upgrade)],
    remedy: isIgnored ? undefined : remedyFor(judged, upgrade),
    edits: isIgnored ? [] : editsFor(judged, upgrade),
    advisory: recordOf(advisory),
    score,
  };
  return [
    ...judged.remarks,
    ...patched(judged, config, upgrade),
    advisoriesCodes.raise(isCopy ? "affected-copy" : kindOf(advisory), finding, severityOf(level)),
  ];
}

function levelOf({ isCopy }: Judged, score: number | undefined, config: AdvisoriesConfig): Level {
  const byScore = score === undefined ? config.unscored : score < (config.cvssThreshold ?? 0) ? "warn" : "deny";
  return isCopy && byScore === "deny" ? config.affectedCopies : byScore;
}

/** The remark that an ignore has lapsed is only a note, so the finding itself must show why it is back. */
function lapseLabels({ ignore, isIgnored, remarks }: Judged): ReturnType<typeof labelAt> {
  const lapse = remarks.find(({ code }) => code === "advisory-ignore-expired");
  return isIgnored || !lapse ? [] : labelAt(ignore?.places.id, lapse.message);
}

function descriptionOf({ id, description, url }: Advisory): string[] {
  const page = pageOf(id);
  return [`ID: ${id}`, ...(page ? [`Advisory: ${page}`] : []), description, ...(url ? [`Announcement: ${url}`] : [])];
}

function solutionOf({ versions }: Advisory, upgrade: Upgrade | undefined): string[] {
  if (versions.patched.length === 0) return ["Solution: No fixed version has been released"];
  return [...(upgrade?.blockers.map(describeBlocker) ?? []), `Solution: Upgrade to ${versions.patched.join(" OR ")}`];
}

function remedyFor({ advisory, crate, isCopy }: Judged, upgrade: Upgrade | undefined): string {
  const fixed = advisory.versions.patched.join(" or ");
  const orIgnore = `or add "${advisory.id}" to advisories.ignore with a reason`;
  if (!fixed) return `no version is fixed: replace ${crate.name}, ${orIgnore}`;
  if (isCopy) return `bring the copy up to ${fixed}, ${orIgnore}`;
  if (upgrade?.edit) return `fixed in ${fixed}: run ${updateCommand(upgrade.edit)}`;
  return `fixed in ${fixed}: ${unblocking(upgrade?.blockers ?? []) || "agree on such a version among its dependents"}, ${orIgnore}`;
}

function editsFor({ advisory, ignore }: Judged, upgrade: Upgrade | undefined): Finding["edits"] {
  if (upgrade?.edit) return [upgrade.edit];
  return ignore ? [] : [{ kind: "append", keyPath: ["advisories", "ignore"], value: advisory.id }];
}

function patched(
  { advisory, crate, ignore }: Judged,
  config: AdvisoriesConfig,
  upgrade: Upgrade | undefined,
): Diagnostic[] {
  if (!ignore || !upgrade || upgrade.blockers.length > 0) return [];
  if (config.patched === "allow" || config.disableYankChecking) return [];
  const finding: Finding = {
    message: `${advisory.id} is ignored, but an update of ${crate.name} would settle it`,
    subjects: [{ crate }],
    labels: entryLabels(ignore, "ignored here"),
    remedy: `run ${updateCommand(upgrade.edit ?? { kind: "update", crate })}, then remove the entry`,
    edits: upgrade.edit && [upgrade.edit],
  };
  return [advisoriesCodes.raise("patched", finding, severityOf(config.patched))];
}
