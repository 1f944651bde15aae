import { DAY } from "../../base/calendar.ts";
import { Failure } from "../../base/failure.ts";
import type { Policy } from "../../checks/policy.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { isUnvetted, resolve } from "../../evidence/audits/resolver/resolve.ts";
import { storeIfPresent } from "../../evidence/changes/audited.ts";
import type { VersionCode } from "../../evidence/changes/code-facts.ts";
import { type Arrival, type Comparison, codeOf } from "../../evidence/changes/examine.ts";
import { compareExecutables, gainedAtBuildTime } from "../../evidence/changes/gains.ts";
import { readEarlier } from "../../evidence/changes/read-earlier.ts";
import { isBuildTimeCodeChanged, sourceChange } from "../../evidence/changes/source-change.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import type { PackageFacts } from "../../project/cargo/package.ts";
import type { Project } from "../../project/graph/project.ts";
import type { Age, BuildTime, Details, Role } from "../../report/diff/model.ts";

export async function describeArrivals(
  project: Project,
  policy: Policy,
  { base, arrivals }: Comparison,
  findings: ReadonlyMap<Arrival, readonly Diagnostic[]>,
): Promise<Map<LockedPackage, Details>> {
  if (arrivals.length === 0) return new Map();
  const readable = arrivals.flatMap(({ earlier }) => (earlier && codeOf(earlier) ? earlier.package : []));
  const facts = await project.store.facts(arrivals.map((arrival) => arrival.package));
  const earlierFacts = await readEarlier(project, base, readable, (store, wanted) => store.facts([wanted]));
  const statuses = await vetStatuses(project, policy);
  return new Map(
    arrivals.map((arrival, index) => {
      const { after, code, earlier } = arrival;
      const [before, oldFacts] = [codeOf(earlier), earlier && earlierFacts.get(earlier.package)];
      const fresh = new Set(
        (["programs", "archives"] as const).flatMap((kind) => compareExecutables(before, code, kind).fresh),
      );
      const details: Details = {
        findings: (findings.get(arrival) ?? []).map(({ code: name = "", severity, message, notes = [] }) => ({
          code: name,
          severity,
          message,
          notes,
        })),
        age: ageOf(arrival, project.environment.now),
        license: compareLicenses(oldFacts instanceof Failure ? undefined : oldFacts?.[0], facts[index]),
        newDependencies: [...new Set(arrival.newDependencies.map(({ name }) => name))],
        buildTime: buildTimeOf(before, code),
        executables: code.executables.map((file) => ({ ...file, isNew: fresh.has(file) })),
        sourceChange: earlier && !before ? null : sourceChange(before, code),
        vet: statuses.get(after.place) ?? null,
      };
      return [after, details];
    }),
  );
}

function ageOf({ history, before, after, kind }: Arrival, now: Date): Age {
  const daysSince = (time: number | undefined): number | null =>
    time === undefined ? null : Math.max(0, Math.floor((now.getTime() - time) / DAY));
  const time = history?.timeOf(after.version);
  return {
    publishedAt: time === undefined ? null : new Date(time).toISOString(),
    days: daysSince(time),
    crateDays: daysSince(history?.createdAt),
    isYanked: history?.isYanked(after.version) ?? false,
    isEarlierYanked: before !== undefined && kind !== "moved" && (history?.isYanked(before.version) ?? false),
  };
}

function compareLicenses(earlier: PackageFacts | undefined, facts: PackageFacts | undefined): Details["license"] {
  const [before = null, after = null] = [earlier, facts].map(
    (each) => each?.license ?? (each?.licenseFile && `that of the file ${each.licenseFile}`),
  );
  // `MIT/Apache-2.0` and `Apache-2.0 OR MIT` say the same.
  const choicesOf = (license: string | null): string | undefined =>
    license?.includes("(")
      ? license
      : license
          ?.split(/\s*\/\s*|\s+OR\s+/)
          .sort()
          .join();
  return { before, after, isChanged: earlier !== undefined && choicesOf(before) !== choicesOf(after) };
}

function buildTimeOf(before: VersionCode | undefined, code: VersionCode): BuildTime {
  const rolesOf = (version: VersionCode | undefined): Role[] => [
    ...(version?.buildScripts.length ? (["build-script"] as const) : []),
    ...(version?.isProcMacro ? (["proc-macro"] as const) : []),
  ];
  const gained = new Set(gainedAtBuildTime(before, code));
  const readings = [code.buildTime, ...(code.library ? [code.library] : [])];
  return {
    roles: [...rolesOf(code), ...(code.library ? (["library"] as const) : [])],
    newRoles: rolesOf(code).filter((role) => !rolesOf(before).includes(role)),
    isChanged: isBuildTimeCodeChanged(before, code),
    reaches: readings.flatMap(({ signals }) => signals.map((signal) => ({ ...signal, isNew: gained.has(signal) }))),
    unread: readings.flatMap(({ unread }) => unread.map(({ path, reason }) => `${path}: ${reason}`)),
  };
}

/** A package is named by its place in the lockfile. */
async function vetStatuses(project: Project, { vet }: Policy): Promise<Map<unknown, Details["vet"]>> {
  const store = storeIfPresent(project, vet?.storePath);
  if (!store) return new Map();
  const { assessments } = resolve(nodesOf(await project.withAllFeatures(), project.workspace.overrides), store);
  return new Map(
    assessments.map((each) => [
      each.node.lockPlace,
      isUnvetted(each) || each.conflicts.length > 0 ? "unvetted" : each.status,
    ]),
  );
}
