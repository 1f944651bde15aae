import { Failure } from "../../base/failure.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Manifest } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { checkClarifications } from "./clarifications.ts";
import type { LicensesConfig } from "./config.ts";
import { checkGathering } from "./gathering.ts";
import type { Permissions } from "./permissions.ts";

/** A crate that is refused, or whose license took more than reading a valid field. */
export interface Trouble {
  readonly license: CrateLicense;
  readonly permissions: Permissions;
  readonly isAccepted: boolean;
}

export async function describeTroubles(
  troubles: readonly Trouble[],
  project: Project,
  config: LicensesConfig,
): Promise<Diagnostic[]> {
  const manifests = await manifestsFor(troubles.filter(pointsAtField), project);
  const diagnostics: Diagnostic[] = [];
  for (const { license, permissions, isAccepted } of troubles) {
    const located = { ...license, manifest: manifests.get(license.crate) ?? license.crate.manifest };
    diagnostics.push(...checkClarifications(license), ...checkGathering(located, config.confidenceThreshold));
    if (license.expression && !isAccepted) {
      const { rejection } = await import("./rejection.ts");
      diagnostics.push(rejection(located, license.expression, permissions, project.graph));
    }
  }
  return diagnostics;
}

function pointsAtField({ license: { applied, field } }: Trouble): boolean {
  return applied === undefined && field !== undefined;
}

async function manifestsFor(
  troubles: readonly Trouble[],
  { store, environment }: Project,
): Promise<Map<Crate, Manifest | undefined>> {
  const crates = troubles.map(({ license }) => license.crate);
  try {
    const manifests = await store.manifests(crates);
    return new Map(crates.map((crate, index) => [crate, manifests[index]]));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // The licenses themselves came from the cache. Only the labels suffer: they point at the lockfile instead.
    environment.log("debug", error.message);
    return new Map();
  }
}
