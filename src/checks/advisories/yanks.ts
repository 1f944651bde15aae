import type { Failure } from "../../base/failure.ts";
import { aboutSpec, formatSpec, matchesSpec, specMatcher } from "../../policy/config/package-spec.ts";
import { type Diagnostic, inDoubt, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse } from "../../policy/diagnostics/identity.ts";
import { labelAt, lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import { advisoriesCodes } from "./codes.ts";
import type { AdvisoriesConfig } from "./config.ts";
import type { SpecWithReason } from "./ignore-config.ts";
import { asUnused, entryLabels } from "./ignores.ts";
import { describeBlocker, planUpgrade, publishedVersions, unblocking } from "./upgrade.ts";

/** The index entry of each registry crate, or undefined if none is at hand. */
export type ReleasesByCrate = ReadonlyMap<Crate, Release | undefined>;

export async function checkYanks(
  { store, network }: Project,
  config: AdvisoriesConfig,
  releases: ReleasesByCrate,
): Promise<Diagnostic[]> {
  const yankedCrates = [...releases.keys()].filter((crate) => releases.get(crate)?.yanked);
  const versions = await publishedVersions(store, yankedCrates);
  const ignoresOf = specMatcher(config.ignore.yanked);
  const unused = new Set(config.ignore.yanked);
  const diagnostics: Diagnostic[] = [];
  for (const [crate, release] of releases) {
    if (!release && config.yanked !== "allow")
      diagnostics.push(indexFailure(crate, config, config.yanked === "deny" && ignoresOf(crate).length === 0));
    if (!release?.yanked) continue;
    const [ignore] = ignoresOf(crate);
    if (ignore) unused.delete(ignore);
    diagnostics.push(ignore ? ignored(crate, ignore) : yanked(crate, config, versions.get(crate)));
  }
  return diagnostics.concat([...unused].map((entry) => notDetected(entry, config, releases, network.offline)));
}

function yanked(crate: Crate, config: AdvisoriesConfig, versions: readonly Release[] | undefined): Diagnostic {
  const { blockers, update } = planUpgrade(crate, versions, () => true);
  const spec = nameAndVersion(crate);
  const otherwise = `${unblocking(blockers)}, or add "${spec}" to advisories.ignore`;
  const finding = {
    message: `${crate.name} ${crate.version} has been yanked`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: lockLabels(crate, "name", "yanked version"),
    notes: blockers.map(describeBlocker),
    remedy: update ? "run `deny fix`, which takes another version if the policy accepts one" : otherwise,
    edits: [...(update ? [update] : []), { kind: "append" as const, keyPath: ["advisories", "ignore"], value: spec }],
  };
  return advisoriesCodes.raise("yanked", finding, severityOf(config.yanked));
}

function ignored(crate: Crate, ignore: SpecWithReason): Diagnostic {
  return advisoriesCodes.raise("yanked-ignored", {
    message: `${crate.name} ${crate.version} has been yanked, which is ignored`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: entryLabels(ignore, "ignored here"),
  });
}

/** A missing entry is an error wherever a yank would be one. */
function indexFailure(crate: Crate, config: AdvisoriesConfig, isDenied: boolean): Diagnostic {
  const finding = {
    message: `cannot tell whether ${crate.name} ${crate.version} has been yanked`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: [
      ...lockLabels(crate, "name", "no index entry at hand"),
      ...labelAt(config.places.yanked, "yanks are checked"),
    ],
    remedy:
      "run `deny fetch` with network access; for vendored crates, DENY_CRATES_IO_INDEX may have to name the index. " +
      `To go without, ${isDenied ? "pass `-W index-failure` or " : ""}set advisories.disable-yank-checking = true`,
  };
  return advisoriesCodes.raise("index-failure", finding, isDenied ? "error" : "warning");
}

export function unreadableIndex({ message, notes, remedy }: Failure): Diagnostic {
  return advisoriesCodes.raise("index-cache-load-failure", {
    message: `the index could not be read, so no crate was checked for a yank: ${message}`,
    identity: aboutEntry(undefined),
    notes,
    remedy,
  });
}

function notDetected(
  entry: SpecWithReason,
  config: AdvisoriesConfig,
  releases: ReleasesByCrate,
  isOffline: boolean,
): Diagnostic {
  // An entry may well be needed if its crate was not looked up, or only in a copy from before the yank.
  const isUnchecked =
    config.disableYankChecking ||
    [...releases].some(([crate, release]) =>
      release ? isOffline && !release.yanked && matchesSpec(entry.spec, crate) : crate.name === entry.spec.name,
    );
  const finding = {
    message: `'${formatSpec(entry.spec)}' is ignored, but matches no yanked crate`,
    identity: aboutSpec(entry.spec),
    ...asUnused(entry, "matches no yanked crate"),
    ...(isUnchecked && inDoubt(entry.place, "keep it until the crate can be checked for a yank")),
  };
  return advisoriesCodes.raise("yanked-not-detected", finding, severityOf(config.unusedIgnoredAdvisory));
}
