import { matchesSpec } from "../../policy/config/package-spec.ts";
import { isScoped, type Scopes } from "../../policy/config/scope.ts";
import { type Diagnostic, type Edit, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutUse, type Identity } from "../../policy/diagnostics/identity.ts";
import { lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import { isCratesIo } from "../../project/cargo/source.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";
import type { Ban, BansConfig } from "./config.ts";
import { entryLabels } from "./entries.ts";
import type { Skips } from "./skips.ts";

export function checkDuplicates({ namesakes, remaining }: Skips, config: BansConfig, scopes: Scopes): Diagnostic[] {
  const bans = config.deny.filter((ban) => ban.denyMultipleVersions);
  return [...namesakes].flatMap(([name, all]) => {
    const versions = all.filter((crate) => remaining.has(crate)).sort((a, b) => compareVersions(a.version, b.version));
    if (versions.length < 2) return [];
    const ban = bans.find((each) => forbids(each, versions, scopes));
    if (!ban && config.multipleVersions === "allow") return [];
    const finding = {
      message: `${versions.length} versions of '${name}' are in the graph: ${versions.map((crate) => describe(crate, versions)).join(", ")}`,
      identity: identityOf(versions),
      subjects: versions.map((crate) => ({ crate })),
      labels: [
        ...versions.flatMap((crate) => lockLabels(crate, "version", "")),
        ...(ban ? entryLabels(ban, "limited to one version here") : []),
      ],
      remedy: `run \`deny fix --duplicates\` to see whether compatible versions unify them${ban ? "" : ", or add the older to bans.skip"}`,
      edits: ban ? [] : skipsForOlder(versions),
    };
    return [bansCodes.raise("duplicate", finding, ban ? "error" : severityOf(config.multipleVersions))];
  });
}

/** Depending on the newest version makes nothing worse. */
function identityOf(versions: readonly Crate[]): Identity {
  const facts = versions.flatMap((crate) => (crate === versions.at(-1) ? aboutCrate(crate) : aboutUse(crate)).facts);
  return { details: [], facts };
}

function forbids(ban: Ban, versions: readonly Crate[], scopes: Scopes): boolean {
  if (!versions.some((crate) => matchesSpec(ban.spec, crate))) return false;
  const covered = isScoped(ban) ? versions.filter((crate) => scopes.usesInside(ban, crate).length > 0) : versions;
  return covered.length > 1 && covered.some((crate) => matchesSpec(ban.spec, crate));
}

function describe(crate: Crate, versions: readonly Crate[]): string {
  const { version, source } = crate;
  const isAmbiguous = versions.some((other) => other !== crate && other.version === version);
  if (!isAmbiguous) return version;
  return `${version} (${isCratesIo(source) ? "crates.io" : source.kind})`;
}

/** Leaves the newest version unskipped, so that a third one is still noticed. */
function skipsForOlder(versions: readonly Crate[]): Edit[] {
  const specs = new Set(versions.slice(0, -1).map(nameAndVersion));
  return [...specs].map((value) => ({ kind: "append", keyPath: ["bans", "skip"], value }));
}
