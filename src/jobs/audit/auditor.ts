import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import { openCrateStore } from "../../project/registry/open-store.ts";
import type { AuditDatabase } from "./database.ts";
import { findingsIn } from "./findings.ts";
import type { AuditInput, ListedPackage } from "./inventory.ts";
import type { AuditReport } from "./report.ts";
import type { AuditSettings } from "./settings.ts";
import { yankedAmong } from "./yanks.ts";

export function contextFor(environment: Environment, offline: boolean): GitContext {
  const cargoConfig = loadCargoConfig(environment, environment.cwd);
  return { environment, network: createNetwork(environment, cargoConfig, { offline }) };
}

export async function audit(
  context: GitContext,
  settings: AuditSettings,
  database: AuditDatabase,
  inventory: AuditInput,
): Promise<AuditReport> {
  const yanked = settings.checksYanks ? await lookUpYanks(context, settings, inventory) : [];
  return { inventory, database, settings, findings: findingsIn(inventory, database.advisories, yanked, settings) };
}

async function lookUpYanks(
  context: GitContext,
  settings: AuditSettings,
  inventory: AuditInput,
): Promise<ListedPackage[]> {
  const { environment, network } = settings.updatesIndex ? context : contextFor(context.environment, true);
  const store = openCrateStore({
    environment,
    cargoConfig: loadCargoConfig(environment, environment.cwd),
    network,
    scope: `audit ${resolve(environment.cwd, inventory.path)}`,
  });
  try {
    return await yankedAmong(environment, store, inventory.packages, settings.denied.has("yanked"));
  } finally {
    await store.close();
  }
}
