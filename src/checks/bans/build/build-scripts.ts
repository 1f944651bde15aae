import { checksumOf, type FileChecksum } from "../../../evidence/files/checksum.ts";
import { formatSpec, specMatcher } from "../../../policy/config/package-spec.ts";
import type { Placed } from "../../../policy/config/shape.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../../policy/diagnostics/identity.ts";
import { lockLabels, nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import type { Package } from "../../../project/cargo/package.ts";
import type { Crate, CrateGraph } from "../../../project/graph/crate.ts";
import type { CrateStore } from "../../../project/registry/crate-store.ts";
import { bansCodes } from "../codes.ts";
import { staleEntry } from "../entries.ts";
import { unknownFeatures } from "../features.ts";
import { checksumFacts, checksumNotes, compareChecksum, hasChecksum } from "./checksum.ts";
import type { AllowedScript, Bypass } from "./config.ts";

/** A candidate runs at build time, and the policy has something to ask of it. */
export interface ScriptCandidate {
  readonly crate: Crate;
  readonly script: string | undefined;
  /** It has a build script and is not in `allow-build-scripts`. */
  readonly isRefused: boolean;
  readonly bypass: Bypass | undefined;
}

interface Judgement {
  readonly diagnostics: Diagnostic[];
  /** These are neither cleared by a checksum nor refused, so their files decide. */
  readonly undecided: ScriptCandidate[];
}

export async function judgeBuildScripts(store: CrateStore, candidates: readonly ScriptCandidate[]): Promise<Judgement> {
  const checksums = await scriptChecksums(store, candidates);
  const judgement: Judgement = { diagnostics: [], undecided: [] };
  for (const candidate of candidates) {
    const { crate, bypass, isRefused } = candidate;
    const checksum = checksums.get(crate);
    if (checksum && bypass?.buildScript) {
      judgement.diagnostics.push(compareChecksum(crate, checksum, bypass.buildScript, "warning"));
      if (hasChecksum(checksum, bypass.buildScript)) {
        const enabled = bypass.requiredFeatures.filter(({ value }) => crate.enabledFeatures.has(value));
        judgement.diagnostics.push(...unknownFeatures(crate, bypass.requiredFeatures));
        if (enabled.length === 0) continue;
        judgement.diagnostics.push(featuresEnabled(crate, enabled));
      }
    }
    if (isRefused) judgement.diagnostics.push(notAllowed(crate, checksum));
    else judgement.undecided.push(candidate);
  }
  return judgement;
}

async function scriptChecksums(
  store: CrateStore,
  candidates: readonly ScriptCandidate[],
): Promise<Map<Package, FileChecksum | undefined>> {
  const scripts = new Map<Package, string>();
  for (const { crate, script, isRefused, bypass } of candidates) {
    if (script !== undefined && (isRefused || bypass?.buildScript)) scripts.set(crate, script);
  }
  const crates = [...scripts.keys()];
  const checksums = await store.read(crates, {
    key: "build-script-checksum",
    read: (files, owner) => checksumOf(files, scripts.get(owner) ?? ""),
    // A file that could not be read is tried again.
    isLasting: (checksum) => "sha256" in checksum,
  });
  return new Map(crates.map((crate, index) => [crate, checksums[index]]));
}

function featuresEnabled(crate: Crate, features: readonly Placed<string>[]): Diagnostic {
  return bansCodes.raise("features-enabled", {
    message: `the checksum does not clear ${nameAndVersion(crate)}, because a feature in required-features is enabled`,
    identity: aboutUse(crate, { facts: features.map(({ value }) => stated([value], `'${value}' is enabled`)) }),
    subjects: [{ crate }],
    labels: features.map(({ place }) => ({ place, message: "enabled" })),
  });
}

function notAllowed(crate: Crate, checksum: FileChecksum | undefined): Diagnostic {
  return bansCodes.raise("build-script-not-allowed", {
    message: `${nameAndVersion(crate)} has a build script and is not allowed one`,
    identity: aboutUse(crate, { facts: checksum && checksumFacts(checksum) }),
    couldNotCheck: checksum && "error" in checksum,
    subjects: [{ crate }],
    labels: lockLabels(crate, "name", "runs code at build time"),
    notes: checksum && checksumNotes(checksum),
    remedy: `review the script, then add "${crate.name}" to bans.build.allow-build-scripts`,
  });
}

export function staleAllowances(
  graph: CrateGraph,
  entries: readonly AllowedScript[],
  scriptOf: (crate: Crate) => string | undefined,
): Diagnostic[] {
  const entriesOf = specMatcher(entries);
  return entries.flatMap((entry) => {
    const crates = graph.named(entry.spec.name).filter((crate) => entriesOf(crate)[0] === entry);
    if (crates.some((crate) => scriptOf(crate) !== undefined)) return [];
    const subject = `'${formatSpec(entry.spec)}' is allowed a build script`;
    return crates.length === 0
      ? bansCodes.raise("unmatched-allow-build-script", {
          message: `${subject}, but the entry applies to no crate`,
          ...staleEntry(entry, "allows nothing"),
        })
      : bansCodes.raise("allowed-crate-without-build-script", {
          message: `${subject}, but has none`,
          ...staleEntry(entry, "has no build script"),
        });
  });
}
