import { groupBy } from "../../base/group-by.ts";
import { placeBelow } from "../../base/place.ts";
import { isAudited, storeIfPresent } from "../../evidence/changes/audited.ts";
import { dependenciesOf } from "../../evidence/changes/compare-lockfiles.ts";
import type { Arrival, Comparison } from "../../evidence/changes/examine.ts";
import { type Diagnostic, type Level, type RuleFinding, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate } from "../../policy/diagnostics/identity.ts";
import { labelAt } from "../../policy/diagnostics/labels.ts";
import type { Project } from "../../project/graph/project.ts";
import { acceptanceOf, entryFor } from "./acceptances.ts";
import { buildTimeCode } from "./build-time.ts";
import { type ReviewCode, reviewCodes } from "./codes.ts";
import { type Concern, type Rule, titleOf } from "./concern.ts";
import type { ReviewConfig, ReviewPolicy } from "./config.ts";
import { dormantCrate } from "./dormant.ts";
import { executables } from "./executables.ts";
import { changedOrigin } from "./origin.ts";
import { unreadEarlier, unreadFiles } from "./unread.ts";
import { runTimeAccess, youngCrate } from "./young.ts";

const RULES: readonly Rule[] = [
  changedOrigin,
  dormantCrate,
  buildTimeCode,
  executables,
  youngCrate,
  runTimeAccess,
  unreadEarlier,
  unreadFiles,
];

type LevelKey = { [Key in keyof ReviewConfig]: ReviewConfig[Key] extends Level ? Key : never }[keyof ReviewConfig];

const LEVEL_KEYS: Readonly<Partial<Record<ReviewCode, LevelKey>>> = {
  "dormant-crate": "dormantCrate",
  "build-time-access": "buildTimeAccess",
  "run-time-access": "runTimeAccess",
  "gained-executable": "gainedExecutable",
  "similar-name": "similarName",
  "changed-checksum": "changedChecksum",
  "moved-to-crates-io": "movedToCratesIo",
  "young-crate": "youngCrate",
  "notable-build-code": "notableBuildCode",
  "notable-binary": "notableBinary",
  "changed-source": "changedSource",
  "unknown-age": "unknownAge",
};

/** Gives the findings about each arrival that has any. */
export function judgeArrivals(
  project: Project,
  comparison: Comparison,
  { config, earlierConfig = config, storePath }: ReviewPolicy,
): Map<Arrival, Diagnostic[]> {
  const setting = { comparison, now: project.environment.now.getTime() };
  const concerned = comparison.arrivals
    .map((arrival) => ({ arrival, concerns: distinct(RULES.flatMap((rule) => rule(arrival, setting))) }))
    .filter(({ concerns }) => concerns.length > 0);
  if (concerned.length === 0) return new Map();
  const store = storeIfPresent(project, storePath);

  function judge(arrival: Arrival, concerns: readonly Concern[]): Diagnostic[] {
    const findingOf = (concern: Concern): RuleFinding => findingAbout(arrival, concern, project, comparison);
    const accepted = (why: string, labels: RuleFinding["labels"] = []): Diagnostic[] =>
      concerns.map((concern) => {
        const { notes = [], labels: own = [], remedy: _, ...finding } = findingOf(concern);
        return reviewCodes.raise(
          concern.code,
          { ...finding, labels: [...own, ...labels], notes: [...notes, why] },
          "note",
        );
      });
    if (store && isAudited(store, arrival)) return accepted("accepted: the vet store has an audit of this version");
    const entry = acceptanceOf(config, arrival);
    const findings = entry
      ? accepted(`accepted: ${entry.reason}`, labelAt(entry.spec.place, "accepted here"))
      : concerns.map((concern) =>
          reviewCodes.raise(concern.code, findingOf(concern), severityOf(levelOf(concern, config))),
        );
    const excused = concerns.filter(
      (concern) => isRefused(arrival, concern, earlierConfig) && !isRefused(arrival, concern, config),
    );
    if (excused.length === 0) return findings;
    const notice = findingOf({
      code: "self-accepted",
      message: `this change edits [review] so that ${titleOf(arrival)} passes`,
      labels: labelAt(entry?.spec.place, "accepted by this change"),
      notes: [...excused.map(({ message }) => message), ...(entry ? [`the reason given: ${entry.reason}`] : [])],
      advice: "",
    });
    const remedy = "have someone other than the author agree";
    return [
      ...findings,
      reviewCodes.raise("self-accepted", { ...notice, remedy }, severityOf(earlierConfig.selfAccepted)),
    ];
  }

  return new Map(concerned.map(({ arrival, concerns }) => [arrival, judge(arrival, concerns)]));
}

/** Several rules may miss the same publish time. The graver concern stands for both. */
function distinct(concerns: readonly Concern[]): Concern[] {
  const groups = groupBy(concerns, ({ code, detail }) => `${code} ${detail}`);
  return [...groups.values()].flatMap((same) => same.find(({ isMinor }) => !isMinor) ?? same.slice(0, 1));
}

function levelOf({ code, isMinor }: Concern, config: ReviewConfig): Level {
  const key = LEVEL_KEYS[code];
  const level = key ? config[key] : "deny";
  return isMinor && level === "deny" ? "warn" : level;
}

function isRefused(arrival: Arrival, concern: Concern, config: ReviewConfig): boolean {
  return levelOf(concern, config) === "deny" && !acceptanceOf(config, arrival);
}

/** The run's graph may be narrower than the lockfile, and a crate outside it has no paths to show. */
function findingAbout(arrival: Arrival, concern: Concern, { graph }: Project, { after }: Comparison): RuleFinding {
  const { message, labels = [], notes = [], advice, detail } = concern;
  const { place } = arrival.after;
  const crate = graph.named(arrival.name).find(({ lockPlace }) => lockPlace === place);
  const users = crate ? [] : after.packages.filter((each) => dependenciesOf(each).includes(arrival.after));
  const details = [...(crate ? [] : [arrival.name]), ...(detail === undefined ? [] : [detail])];
  const change = arrival.before ? `${arrival.kind}; it was ${arrival.before.version}` : "added";
  return {
    message,
    identity: aboutCrate(arrival.package, { details }),
    subjects: crate ? [{ crate }] : [],
    labels: [{ place: placeBelow(place, "name"), message: change }, ...labels],
    notes: users[0]
      ? [...notes, `${users[0].name} needs it for a member, feature or platform outside this graph`]
      : notes,
    remedy: `${advice}; if it is fine, add ${entryFor(arrival)} to review.accept`,
  };
}
