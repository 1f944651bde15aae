import { dirname } from "node:path";
import { Failure } from "../base/failure.ts";
import { readDatabases } from "../checks/advisories/databases.ts";
import type { CheckOptions } from "../checks/check.ts";
import type { Advisory } from "../evidence/advisories/advisory.ts";
import { advisoriesKnownAs } from "../evidence/advisories/database.ts";
import { loadCargoConfig } from "../project/cargo/config.ts";
import { createNetwork } from "../project/cargo/network.ts";
import type { JobContext } from "./check/context.ts";
import { findPolicyFile, type PolicyRequest, readPolicy } from "./check/load-policy.ts";

/** A mistyped code must not cause a fetch, so an id needs an issuer and a number. GitHub's ids may have no digit. */
export function looksLikeAdvisoryId(topic: string): boolean {
  return /^(?:ghsa-|\w+-.*\d)/i.test(topic);
}

/** Finds an advisory by any of its ids in the databases of the policy, which are fetched as for a check. */
export async function lookUpAdvisory(
  context: JobContext,
  request: PolicyRequest,
  id: string,
  options: CheckOptions,
): Promise<Advisory[]> {
  const { environment } = context;
  const { policy } = await readPolicy(environment, request, findPolicyFile(environment, request));
  const cargoConfig = loadCargoConfig(environment, dirname(request.manifestPath));
  const network = createNetwork(environment, cargoConfig, { offline: request.offline });
  context.closeAtEnd(network);
  const usualSpelling = /^ghsa-/i.test(id) ? `GHSA${id.slice(4).toLowerCase()}` : id.toUpperCase();
  return readDatabases({ environment, network }, policy.advisories, options, (databases) => {
    for (const spelling of new Set([id, usualSpelling])) {
      const found = advisoriesKnownAs(databases, spelling);
      if (found.length > 0) return found;
    }
    const hasOsv = databases.some(({ isOsv }) => isOsv);
    throw new Failure(`'${id}' is not a diagnostic code, a config key or the id of a known advisory`, {
      remedy: hasOsv
        ? "check the id"
        : "check the id, or set advisories.osv to also search GitHub's advisories and the malware feed",
    });
  });
}
