import { existsSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure, onFailure } from "../../../base/failure.ts";
import { isInside } from "../../../base/files/paths.ts";
import type { CheckName } from "../../../policy/diagnostics/diagnostic.ts";
import { loadCargoConfig } from "../../../project/cargo/config.ts";
import { configuredLockfilePath, withLockfileAt } from "../../../project/cargo/lockfile.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { Report } from "../../../report/report.ts";
import type { JobRequest } from "../context.ts";
import { type LoadedPolicy, loadPolicy } from "../load-policy.ts";
import { openProject } from "../open-project.ts";
import { type RunOptions, wantsAll, wantsReview } from "../run-checks.ts";
import { statsOf } from "../verdict.ts";
import { markOld } from "./mark-old.ts";
import { describeLoosening, letThrough, mayHaveChanged, storeOf } from "./policy-change.ts";
import { droppedSources, type Rerun, rerun } from "./rerun.ts";
import { baseAt, policyAt } from "./review-base.ts";
import { findRevision, pathInCopy, type Revision, withCopyOf } from "./revision.ts";

interface Earlier {
  readonly loaded: LoadedPolicy;
  readonly report: Report;
}

/** Fails at once if there is no such revision. */
export async function openBaseline(environment: Environment, request: JobRequest, name: string): Promise<Baseline> {
  if (request.metadataPath !== undefined) {
    throw new Failure("saved metadata tells nothing of an earlier revision", {
      remedy: "drop --metadata-path or --since",
    });
  }
  return new Baseline(
    environment,
    request,
    request.revision ?? (await findRevision(environment, dirname(request.manifestPath), name)),
  );
}

/** A baseline is the project as it was at a git revision. */
class Baseline {
  private readonly environment: Environment;
  private readonly quiet: Environment;
  private readonly request: JobRequest;
  private readonly revision: Revision;

  constructor(environment: Environment, request: JobRequest, revision: Revision) {
    this.environment = environment;
    this.quiet = { ...environment, log: (_, text): void => environment.log("debug", text) };
    this.request = request;
    this.revision = revision;
  }

  /** Reads what the review check needs of the revision, if that check is to run. */
  async reviewOptions(project: Project, loaded: LoadedPolicy, options: RunOptions): Promise<RunOptions> {
    const { environment, revision, request } = this;
    const mayReview = wantsAll(options.checks) || options.checks?.includes("review");
    const mayHaveLostTable = !loaded.policy.workspaces && request.allWorkspaces === undefined;
    if (!mayReview && !mayHaveLostTable) return {};
    const earlierPolicy = await policyAt(environment, revision, request, loaded);
    if (earlierPolicy?.workspaces && mayHaveLostTable) {
      environment.log("warn", `this change loosens the policy, which at '${revision.name}' had [workspaces]`);
    }
    if (!mayReview || !wantsReview(loaded.policy, { ...options, earlierPolicy })) return {};
    return { earlierPolicy, base: await baseAt(revision, project, request) };
  }

  /** Marks what was there already. What cannot be checked at the revision excuses nothing. */
  async compare(today: Report, loaded: LoadedPolicy, options: RunOptions): Promise<Report> {
    const ran = today.stats.map(({ check }) => check);
    // The review judges only the change, so none of its findings is old.
    const repeatable = today.stats.filter(({ check }) => check !== "review");
    if (repeatable.length === 0) return today;
    const troubled = repeatable.filter(({ errors, warnings }) => errors + warnings > 0).map(({ check }) => check);
    const hasNewPolicy = await mayHaveChanged(today, loaded, this.revision, this.request);
    const checks = hasNewPolicy ? repeatable.map(({ check }) => check) : troubled;
    if (checks.length === 0) return today;
    const { name, repository } = this.revision;
    const diagnostics = await withCopyOf(this.environment, this.revision, async ({ directory: copy, written }) => {
      const giveUp = (error: unknown, check?: CheckName): undefined => {
        if (!(error instanceof Failure)) throw error;
        const matters = check ? troubled.includes(check) : troubled.length > 0;
        const reason = `since '${name}' cannot be checked: ${error.message.replaceAll(copy, repository.root)}`;
        this.environment.log(
          matters ? "warn" : "debug",
          `${check ? `in ${check}, ` : ""}every finding counts as new, ${reason}`,
        );
      };
      const run = { today: loaded, options: { ...options, checks, disableFetch: true } };
      // A run without findings has its verdict, even if the revision's files are not to be had.
      if (troubled.length > 0) await written;
      const earlier = await written.then(() => this.checkRevision(copy, today, { ...run, giveUp })).catch(giveUp);
      if (hasNewPolicy) {
        const before =
          earlier ??
          (await written.then(() => this.beforeItWasThere(copy, today, loaded)).catch(onFailure(() => undefined)));
        if (before) await this.warnOfLoosening(today, before, run);
      }
      return earlier ? markOld(today, earlier.report) : today.diagnostics;
    });
    return { ...today, diagnostics, stats: statsOf(ran, diagnostics) };
  }

  private requestIn(copy: string, today: Report, { file }: LoadedPolicy): JobRequest {
    return {
      ...this.request,
      manifestPath: pathInCopy(this.revision, copy, this.request.manifestPath),
      configPath:
        file && this.request.configPath !== undefined ? pathInCopy(this.revision, copy, file.path) : undefined,
      locked: true,
      originalManifestPath: this.request.originalManifestPath ?? this.request.manifestPath,
      cacheScope: this.request.cacheScope ?? today.project.lockfile?.file.path,
    };
  }

  /** A workspace that is new or has moved had no findings, and the policy that would have governed its place. */
  private async beforeItWasThere(copy: string, today: Report, policy: LoadedPolicy): Promise<Earlier | undefined> {
    const request = this.requestIn(copy, today, policy);
    if (existsSync(request.manifestPath)) return undefined;
    // It had no vet store either.
    const stats = today.stats.filter(({ check }) => check !== "review" && check !== "vet");
    return {
      loaded: await loadPolicy(this.quiet, request),
      report: { project: today.project, diagnostics: [], stats },
    };
  }

  private async checkRevision(copy: string, today: Report, run: Rerun): Promise<Earlier> {
    const request = this.requestIn(copy, today, run.today);
    const environment = this.withEarlierLockfile(this.quiet, copy, request.manifestPath);
    const loaded = await loadPolicy(environment, request);
    const report = await rerun(await openProject(environment, request, loaded.policy.graph), loaded, run);
    this.refuseWorkTree(copy, { loaded, report });
    return { loaded, report };
  }

  /** An absolute path leads out of the copy to today's files, whose findings would then excuse themselves. */
  private refuseWorkTree(copy: string, { loaded, report }: Earlier): void {
    const root = realpathSync.native(this.revision.repository.root);
    const crates = report.project.graph.crates.flatMap(({ source }) =>
      source.kind === "path" ? source.directory : [],
    );
    const policies = [loaded.file, ...loaded.sharedFiles].flatMap((file) => file?.path ?? []);
    const stray = [...crates, ...policies]
      .filter((path) => existsSync(path))
      .map((path) => realpathSync.native(path))
      .find((path) => isInside(root, path) && !isInside(copy, path));
    if (stray !== undefined) throw new Failure(`it names ${stray} by an absolute path, which leads to today's files`);
  }

  /** Today's policy gives the verdict, but a reviewer should hear that a change excuses its own findings. */
  private async warnOfLoosening(today: Report, { loaded, report }: Earlier, run: Omit<Rerun, "giveUp">): Promise<void> {
    const giveUp = (error: unknown): undefined => {
      if (!(error instanceof Failure)) throw error;
      this.environment.log("info", `cannot tell whether this change loosens the policy: ${error.message}`);
    };
    // Without a deny.toml, the store was the only policy.
    const checks = report.stats.map(({ check }) => check).filter((check) => loaded.file || check === "vet");
    if (checks.length === 0) return;
    const dropped = checks.includes("advisories") ? droppedSources(loaded, run.today) : [];
    if (dropped.length > 0)
      this.environment.log("warn", `this change loosens the policy, which stops reading ${dropped.join(", ")}`);
    const options = { ...run.options, checks, earlierStore: storeOf(report, loaded) };
    const project = await openProject(this.quiet, { ...this.request, locked: true }, loaded.policy.graph).catch(giveUp);
    if (!project) return;
    const strict = await rerun(project, loaded, { ...run, options, giveUp });
    const findings = letThrough(today, strict, report);
    if (findings.length > 0) this.environment.log("warn", describeLoosening(findings, this.revision.name));
  }

  /** `resolver.lockfile-path` may lead out of the copy to today's lockfile, which would excuse every finding. */
  private withEarlierLockfile(environment: Environment, copy: string, manifestPath: string): Environment {
    const configured = configuredLockfilePath(loadCargoConfig(environment, dirname(manifestPath)));
    if (configured === undefined) return environment;
    const real = existsSync(configured) ? realpathSync(configured) : configured;
    const path = isInside(copy, real) || !existsSync(real) ? real : pathInCopy(this.revision, copy, real);
    if (isInside(copy, path)) return withLockfileAt(environment, path);
    throw new Failure(`its lockfile, ${path}, lies outside the repository`);
  }
}
