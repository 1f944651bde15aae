import { DAY, dateOf } from "../../base/calendar.ts";
import { groupBy } from "../../base/group-by.ts";
import { idsOf } from "../../evidence/advisories/advisory.ts";
import type { AdvisoryDatabase } from "../../evidence/advisories/database.ts";
import { aboutSpec, formatSpec, matchesSpec } from "../../policy/config/package-spec.ts";
import { describeUse, isInScope, pathsOf, resolveScopes, type Scopes } from "../../policy/config/scope.ts";
import {
  type Diagnostic,
  type Finding,
  inDoubt,
  type Label,
  removable,
  severityOf,
} from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutEntry, aboutUse } from "../../policy/diagnostics/identity.ts";
import { labelAt } from "../../policy/diagnostics/labels.ts";
import type { Project } from "../../project/graph/project.ts";
import { directDependents } from "../../project/graph/queries.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import type { AdvisoryIgnore, SpecWithReason } from "./ignore-config.ts";
import type { Match } from "./matches.ts";

/** A match, and what the policy's ignores make of it. */
export interface Judged extends Match {
  /** The entry for the advisory, even if it does not hold. */
  readonly ignore: AdvisoryIgnore | undefined;
  readonly isIgnored: boolean;
  /** The remarks say why the entry holds, or why not. */
  readonly remarks: readonly Diagnostic[];
}

export async function judgeMatches(
  project: Project,
  config: AdvisoriesConfig,
  matches: readonly Match[],
): Promise<Judged[]> {
  const byId = groupBy(config.ignore.advisories, ({ id }) => id);
  const entriesFor = ({ advisory }: Match): AdvisoryIgnore[] => idsOf(advisory).flatMap((id) => byId.get(id) ?? []);
  const scopes = await resolveScopes(project, matches.flatMap(entriesFor));
  const objectionsTo = (match: Match, ignore: AdvisoryIgnore): Diagnostic[] => {
    const objection = outOfScope(match, ignore, scopes) ?? expired(match, ignore, config, project.environment.now);
    return objection ? [objection] : disallowedDependents(match, ignore);
  };
  return matches.map((match) => {
    // A flaw has several entries if their scopes differ, or if they name it by different ids.
    const attempts = entriesFor(match).map((ignore) => ({
      ignore,
      objections: objectionsTo(match, ignore),
    }));
    const holding = attempts.find(({ objections }) => objections.length === 0)?.ignore;
    const remarks = holding ? [ignored(match, holding)] : attempts.flatMap(({ objections }) => objections);
    return { ...match, ignore: holding ?? attempts[0]?.ignore, isIgnored: holding !== undefined, remarks };
  });
}

function outOfScope({ crate }: Match, ignore: AdvisoryIgnore, scopes: Scopes): Diagnostic | undefined {
  const use = scopes.useOutside(ignore, crate);
  if (!use) return undefined;
  return advisoriesCodes.raise("advisory-ignore-out-of-scope", {
    message: `${crate.name} ${crate.version} is ${describeUse(use)}, which the ignore of ${ignore.id} does not cover`,
    identity: aboutUse(crate, {
      details: [ignore.id],
      counts: (member, kind) => !isInScope(ignore, scopes, member, kind),
    }),
    subjects: [{ crate }],
    paths: pathsOf([use]),
    labels: [
      ...labelAt(ignore.places.members ?? ignore.places.kinds, "the ignore is limited here"),
      ...scopes.unmatchedMembers(ignore).map(({ place }) => ({ place, message: "selects no workspace member" })),
    ],
    remedy: "check that use, then widen the entry or remove the dependency",
  });
}

function ignored({ advisory, crate }: Match, ignore: AdvisoryIgnore): Diagnostic {
  return advisoriesCodes.raise("advisory-ignored", {
    message: `${advisory.id} is ignored for ${crate.name} ${crate.version}`,
    identity: aboutUse(crate, { details: [ignore.id] }),
    subjects: [{ crate }],
    labels: entryLabels(ignore, "ignored here"),
  });
}

function expired(match: Match, ignore: AdvisoryIgnore, config: AdvisoriesConfig, now: Date): Diagnostic | undefined {
  const { advisory, crate } = match;
  const expiry = ignore.expiry ?? config.ignoreExpiry;
  if (expiry === undefined) return undefined;
  // The date is that of the record that the entry names, so that a twin with an earlier one does not end the ignore.
  const { date } = advisory.records?.find(({ id }) => id === ignore.id) ?? advisory;
  const lastDay =
    typeof expiry === "string" ? Date.parse(expiry) : Date.parse(date) + Math.floor(expiry.milliseconds / DAY) * DAY;
  if (now.getTime() < lastDay + DAY) return undefined;
  const counted = typeof expiry === "string" ? "" : `, counted from the advisory's date, ${date}`;
  return advisoriesCodes.raise("advisory-ignore-expired", {
    message: `the ignore of ${ignore.id} ended on ${dateOf(lastDay)}`,
    identity: aboutUse(crate, { details: [ignore.id] }),
    subjects: [{ crate }],
    labels: [
      ...entryLabels(ignore, "ignored here"),
      ...labelAt(ignore.places.expiry ?? config.places.ignoreExpiry, `the expiry${counted}`),
    ],
    remedy: "settle the advisory, or set a later expiry",
  });
}

function disallowedDependents({ crate }: Match, ignore: AdvisoryIgnore): Diagnostic[] {
  const { allow, places } = ignore;
  if (!allow) return [];
  return directDependents(crate)
    .map((dependent) => dependent.crate)
    .filter((dependent) => !allow.some(({ spec }) => matchesSpec(spec, dependent)))
    .map(({ name, version }) =>
      advisoriesCodes.raise("advisory-ignore-disallowed-dependent", {
        message: `${name} ${version} depends on ${crate.name}, but the ignore of ${ignore.id} does not allow it`,
        identity: aboutUse(crate, {
          details: [ignore.id, name],
          edges: crate.dependents.filter(({ from }) => from.name === name),
        }),
        subjects: [{ crate }],
        labels: labelAt(places.allow, "the allowed dependents"),
        remedy: `check how ${name} uses ${crate.name}, then add it to the list or remove the dependency`,
      }),
    );
}

/** Reports the entries of `allow` lists that name no dependent of any affected version. */
export function missingDependents(config: AdvisoriesConfig, judged: readonly Judged[]): Diagnostic[] {
  return config.ignore.advisories.flatMap((ignore) => {
    if (!ignore.allow) return [];
    const dependents = judged.filter((each) => each.ignore === ignore).flatMap(({ crate }) => directDependents(crate));
    return ignore.allow
      .filter(
        ({ spec }) => dependents.length > 0 && !dependents.some((dependent) => matchesSpec(spec, dependent.crate)),
      )
      .map((entry) =>
        advisoriesCodes.raise("advisory-ignore-allowed-dependent-missing", {
          message: `'${formatSpec(entry.spec)}' does not depend on a crate that ${ignore.id} affects`,
          identity: aboutSpec(entry.spec, ignore.id),
          ...asUnused(entry, "not a direct dependent"),
        }),
      );
  });
}

export function withdrawn({ advisory, crate, ignore }: Judged): Diagnostic[] {
  if (!ignore) return [];
  return [
    advisoriesCodes.raise("advisory-withdrawn", {
      message: `${advisory.id} was withdrawn on ${advisory.withdrawn}`,
      identity: aboutCrate(crate, { details: [ignore.id] }),
      subjects: [{ crate }],
      ...asUnused(ignore, "still ignored here"),
    }),
  ];
}

/** Reports the ignored ids that no finding has. */
export function unusedIgnores(
  config: AdvisoriesConfig,
  judged: readonly Judged[],
  databases: readonly AdvisoryDatabase[],
): Diagnostic[] {
  const used = new Set(judged.flatMap(({ advisory }) => idsOf(advisory)));
  const unused = config.ignore.advisories.filter((entry) => !used.has(entry.id));
  const takesAliases = databases.some(({ isOsv }) => isOsv);
  const isKnown = (id: string): boolean =>
    databases.some((database) => database.has(id)) ||
    (takesAliases && databases.some((database) => database.cratesNaming(id).length > 0));
  const unknown = unused.filter(({ id }) => !isKnown(id));
  return [
    ...unknown.map((entry) => unknownAdvisory(entry, judged)),
    ...unused.map((entry) => {
      const finding = {
        message: `${entry.id} is ignored, but affects no crate`,
        identity: aboutEntry(entry.places.id),
        ...asUnused(entry, "matches no finding"),
        // The advisory may be newer than this copy of the database, or in a database that was not read.
        ...(unknown.includes(entry) && inDoubt(entry.place, "remove it if an up-to-date database lacks the id too")),
      };
      return advisoriesCodes.raise("advisory-not-detected", finding, severityOf(config.unusedIgnoredAdvisory));
    }),
  ];
}

function unknownAdvisory(entry: AdvisoryIgnore, judged: readonly Judged[]): Diagnostic {
  const aliased = judged.find(({ advisory }) => advisory.aliases.includes(entry.id))?.advisory;
  return advisoriesCodes.raise("unknown-advisory", {
    message: `${entry.id} is in no advisory database`,
    identity: aboutEntry(entry.places.id),
    labels: entryLabels(entry, "unknown id"),
    remedy: aliased ? `that is an alias: write "${aliased.id}"` : "correct the id, or remove the entry",
    unusedEntry: entry.place,
  });
}

export function entryLabels(entry: AdvisoryIgnore | SpecWithReason, message: string): Label[] {
  const name = "spec" in entry ? entry.spec.place : entry.places.id;
  return [...labelAt(name, message), ...labelAt(entry.places.reason, "the reason given")];
}

/** Gives the labels and the edit for a policy entry that has no effect. */
export function asUnused(entry: AdvisoryIgnore | SpecWithReason, label: string): Omit<Finding, "message"> {
  return { labels: entryLabels(entry, label), ...removable(entry.place) };
}
