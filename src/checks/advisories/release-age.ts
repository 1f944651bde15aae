import { aboutSpec, formatSpec, isAheadOf, specMatcher } from "../../policy/config/package-spec.ts";
import { type Diagnostic, type Level, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
import { labelAt, lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import { advisoriesCodes } from "./codes.ts";
import type { ReleaseAgeConfig } from "./config.ts";
import { asUnused } from "./ignores.ts";
import { planUpgrade, publishedVersions, RUN_FIX } from "./upgrade.ts";
import type { ReleasesByCrate } from "./yanks.ts";

export async function checkReleaseAge(
  { environment, store }: Project,
  config: ReleaseAgeConfig,
  releases: ReleasesByCrate,
  unusedLevel: Level,
): Promise<Diagnostic[]> {
  const latest = environment.now.getTime() - config.minimum.milliseconds;
  const isOldEnough = (release: Release | undefined): boolean => timeOf(release) <= latest;
  const ignoresOf = specMatcher(config.ignore);
  const notOldEnough = [...releases.keys()].filter((crate) => !isOldEnough(releases.get(crate)));
  const reported = notOldEnough.filter((crate) => ignoresOf(crate).length === 0);
  const versions = await publishedVersions(
    store,
    reported.filter((crate) => timeOf(releases.get(crate)) > latest),
  );
  // An entry for every version of a crate is a standing exemption, and in use for as long as the crate is.
  const used = new Set([
    ...notOldEnough.flatMap(ignoresOf),
    ...[...releases.keys()].flatMap(ignoresOf).filter(({ spec }) => spec.requirement?.[0]?.operator !== "="),
  ]);
  return [
    ...reported.map((crate) => {
      const time = timeOf(releases.get(crate));
      if (Number.isNaN(time)) return unknownDate(crate, config);
      const older = versions.get(crate) && planUpgrade(crate, versions.get(crate), isOldEnough).update;
      return tooRecent(crate, config, time, older && `an older version would do, so ${RUN_FIX}; or `);
    }),
    ...config.ignore
      .filter((entry) => !used.has(entry))
      .map((entry) => {
        const message = `'${formatSpec(entry.spec)}' is exempt from the minimum age, but has no need to be`;
        const finding = {
          message,
          identity: aboutSpec(entry.spec),
          ...asUnused(entry, "matches no recent version"),
          isEntryAhead: isAheadOf(entry.spec, [...releases.keys()]),
        };
        return advisoriesCodes.raise("too-recent-not-detected", finding, severityOf(unusedLevel));
      }),
  ];
}

/** The time is NaN if the index gives no date, or none that can be read. */
function timeOf(release: Release | undefined): number {
  return Date.parse(release?.publishedAt ?? "");
}

function tooRecent(crate: Crate, config: ReleaseAgeConfig, time: number, goBack = ""): Diagnostic {
  const spec = nameAndVersion(crate);
  const finding = {
    message: `${crate.name} ${crate.version} was published less than ${config.minimum.text} ago`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: [
      ...lockLabels(crate, "name", `published ${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`),
      ...labelAt(config.places.minimum, "the minimum age"),
    ],
    remedy: `${goBack}wait, or review it and add "${spec}" to advisories.release-age.ignore`,
    edits: [{ kind: "append" as const, keyPath: ["advisories", "release-age", "ignore"], value: spec }],
  };
  return advisoriesCodes.raise("too-recent", finding, severityOf(config.level));
}

function unknownDate(crate: Crate, config: ReleaseAgeConfig): Diagnostic {
  const finding = {
    message: `cannot tell when ${crate.name} ${crate.version} was published`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: lockLabels(crate, "name", "no date in the index"),
    remedy: "run `deny fetch` with network access, or add the crate to advisories.release-age.ignore",
  };
  return advisoriesCodes.raise("unknown-release-date", finding, severityOf(config.unknown));
}
