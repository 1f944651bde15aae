import { Failure } from "../../base/failure.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Package } from "../../project/cargo/package.ts";
import { matchesPackageIdSpec, type PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import type { Report } from "../../report/report.ts";
import { type JobContext, projectOf } from "../check/context.ts";
import { loadPolicy } from "../check/load-policy.ts";
import { type RunOptions, runChecks } from "../check/run-checks.ts";
import { accountOf, type LockPlan } from "./account.ts";
import { Advance } from "./advance.ts";
import { withPlanner } from "./planner.ts";
import type { LockfileSnapshot } from "./snapshot.ts";

export interface UpdateOptions extends RunOptions {
  /** An empty list means every crate. */
  readonly crates: readonly PackageIdSpec[];
  readonly allowRecent: readonly PackageIdSpec[];
}

export interface Update {
  readonly lockfile: LockPlan;
  readonly changes: readonly FileChange[];
  /** A check of the new lockfile finds this. */
  readonly outcome: Report;
}

const VENDORED =
  "Cargo can choose only among the vendored versions; for others, run this without the source replacement";

/** Works out `cargo update` within the policy, without writing anything. */
export async function planUpdate(
  context: JobContext,
  { crates, allowRecent, ...options }: UpdateOptions,
): Promise<Update> {
  const { environment } = context;
  const request = context.request();
  if (request.locked || request.metadataPath !== undefined) {
    throw new Failure("--locked, --frozen and --metadata-path forbid an update", { remedy: "leave that flag out" });
  }
  const loaded = await loadPolicy(environment, request);
  const plan = await withPlanner({ environment, request, loaded, options, allowRecent }, async (planner) => {
    const advance = new Advance(planner, selectionOf(crates, planner.base));
    await planner.releases.load(planner.base.packages);
    await planner.check(planner.base);
    await advance.run();
    const account = await accountOf(planner, advance.current);
    const isVendored = planner.base.packages.some((each) => planner.releases.isVendored(each));
    return { ...account, cautions: [...account.cautions, ...(isVendored ? [VENDORED] : [])], left: advance.heldBack() };
  });
  const project = await projectOf(context, loaded.policy, { lockfile: plan.after, refreshInterval: 0 });
  const outcome = await runChecks(project, loaded, { ...options, disableFetch: true, refresh: false });
  const { before, after } = plan;
  const changes = after.text === before.text ? [] : [{ path: after.path, before: before.text, after: after.text }];
  return { lockfile: plan, changes, outcome };
}

/** A crate that is named with its version stays selected while it moves within that version's range. */
function selectionOf(specs: readonly PackageIdSpec[], { packages }: LockfileSnapshot): (crate: Package) => boolean {
  const selected = specs.flatMap((spec) => {
    const found = packages.filter((each) => matchesPackageIdSpec(spec, each) || startsVersion(spec, each));
    if (found.length > 0) return found.map((each) => ({ ...each, isAnyVersion: spec.version === undefined }));
    const versions = packages.filter(({ name }) => name === spec.name).map(({ version }) => version);
    const names = packages.map(({ name }) => name);
    throw new Failure(`the lockfile has no ${[spec.name, spec.version].filter(Boolean).join(" ")}`, {
      remedy: versions.length > 0 ? `name one of its versions: ${versions.join(", ")}` : didYouMean(spec.name, names),
    });
  });
  return (crate) =>
    specs.length === 0 ||
    selected.some(
      ({ name, source, version, isAnyVersion }) =>
        name === crate.name && source.id === crate.source.id && (isAnyVersion || areCompatible(version, crate.version)),
    );
}

/** As in Cargo, `syn@2` names the locked version that begins so. */
function startsVersion(spec: PackageIdSpec, crate: Package): boolean {
  return crate.version.startsWith(`${spec.version}.`) && matchesPackageIdSpec({ ...spec, version: undefined }, crate);
}
