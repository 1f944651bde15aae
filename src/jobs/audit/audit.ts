import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { GitContext } from "../../base/git/remote.ts";
import {
  type Advisory,
  highestScoreOf,
  idsOf,
  kindOf,
  overridesThreshold,
} from "../../evidence/advisories/advisory.ts";
import { LOWEST_SCORE } from "../../evidence/advisories/cvss/rating.ts";
import { type AdvisoryDatabase, advisoriesAffecting } from "../../evidence/advisories/database.ts";
import { assertAboutCrates } from "../../evidence/advisories/osv/database.ts";
import { lookUpReleases } from "../../evidence/advisories/releases.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import { CRATES_IO, isCratesIo } from "../../project/cargo/source.ts";
import { openCrateStore } from "../../project/registry/store.ts";
import {
  type AuditDatabase,
  type AuditFinding,
  type AuditInput,
  type AuditReport,
  KINDS,
  type ListedPackage,
} from "../../report/audit/report.ts";
import { counted } from "../../report/wording.ts";
import { STALE_AFTER_MS } from "./database.ts";
import type { AuditSettings } from "./settings.ts";

const NAMES_SHOWN = 5;

export function contextFor(environment: Environment, offline: boolean): GitContext {
  const cargoConfig = loadCargoConfig(environment, environment.cwd);
  return { environment, network: createNetwork(environment, cargoConfig, { offline }) };
}

export async function audit(
  context: GitContext,
  settings: AuditSettings,
  database: AuditDatabase,
  input: AuditInput,
): Promise<AuditReport> {
  const yanked = settings.checksYanks ? await yankedIn(context, settings, input) : [];
  return {
    input,
    database,
    settings,
    findings: findingsIn(input, [database.advisories, ...database.osv], yanked, settings),
  };
}

/** A missing entry or a failed look-up ends the run if yanks are denied, and is otherwise a warning. */
async function yankedIn(context: GitContext, settings: AuditSettings, input: AuditInput): Promise<ListedPackage[]> {
  const { environment, network } = settings.updatesIndex ? context : contextFor(context.environment, true);
  const store = openCrateStore({
    environment,
    cargoConfig: loadCargoConfig(environment, environment.cwd),
    network,
    scope: `audit ${resolve(environment.cwd, input.path)}`,
  });
  const areDenied = settings.denied.has("yanked");
  const published = input.packages
    .filter(({ source }) => isCratesIo(source))
    .map((listed) => {
      const { name, version, checksum } = listed;
      return { name, version, checksum, source: CRATES_IO, listed };
    });
  const releases = await lookUpReleases(store, published, !areDenied, STALE_AFTER_MS).finally(() => store.close());
  if (releases instanceof Failure) {
    environment.log("warn", `no crate was checked for a yank: ${releases.message}`);
    return [];
  }
  const unknown = published.filter((each) => !releases.get(each)).map(({ name, version }) => `${name} ${version}`);
  if (unknown.length > 0) {
    const names = [...unknown.slice(0, NAMES_SHOWN), ...(unknown.length > NAMES_SHOWN ? ["..."] : [])].join(", ");
    const message = `no index entry, so no check for a yank, for ${counted(unknown.length, "crate")}: ${names}`;
    const remedy = "yanks are denied, so run with access to the index, or pass --no-yanked";
    if (areDenied) throw new Failure(message, { remedy });
    environment.log("warn", message);
  }
  return published.filter((each) => releases.get(each)?.yanked).map(({ listed }) => listed);
}

/** The findings are in order of kind, then in the input's order. */
function findingsIn(
  input: AuditInput,
  databases: readonly AdvisoryDatabase[],
  yanked: readonly ListedPackage[],
  settings: AuditSettings,
): AuditFinding[] {
  assertAboutCrates(databases);
  const findings = advisoriesAffecting(
    databases,
    input.packages.filter(({ source }) => isCratesIo(source)),
    "audit",
  )
    .filter(({ advisory }) => counts(advisory, settings) && fitsPlatform(advisory, input, settings))
    .map(({ advisory, subject }) => ({ kind: kindOf(advisory), package: subject, advisory }));
  return [...findings, ...yanked.map((listed) => ({ kind: "yanked" as const, package: listed, advisory: undefined }))]
    .map((finding) => ({ ...finding, fails: finding.kind === "vulnerability" || settings.denied.has(finding.kind) }))
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

function counts(advisory: Advisory, { ignore, informationalWarnings, severity }: AuditSettings): boolean {
  const { withdrawn, source, informational } = advisory;
  if (withdrawn || source?.isCratesIo === false || idsOf(advisory).some((id) => ignore.includes(id))) return false;
  if (overridesThreshold(advisory)) return true;
  // cargo-audit leaves out an informational kind that it does not know.
  if (
    informational !== undefined &&
    (informational !== kindOf(advisory) || !informationalWarnings.includes(informational))
  )
    return false;
  return severity === undefined || (highestScoreOf(advisory) ?? Infinity) >= LOWEST_SCORE[severity];
}

function fitsPlatform({ affected }: Advisory, { runsOn }: AuditInput, settings: AuditSettings): boolean {
  if (!affected) return true;
  const fitsFormat = !runsOn || affected.os.length === 0 || affected.os.some(runsOn);
  return fitsFormat && overlaps(affected.os, settings.targetOs) && overlaps(affected.arch, settings.targetArch);
}

/** An empty list stands for everything. */
function overlaps(left: readonly string[], right: readonly string[]): boolean {
  return left.length === 0 || right.length === 0 || left.some((item) => right.includes(item));
}
