import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { isInside } from "../../../base/files/safe-path.ts";
import { loadCargoConfig } from "../../../project/cargo/config.ts";
import { configuredLockfilePath, withLockfileAt } from "../../../project/cargo/lockfile-path.ts";
import type { Report } from "../../../report/report.ts";
import { type LoadedPolicy, loadPolicy, type PolicyRequest } from "../load-policy.ts";
import { openProject, type ProjectRequest } from "../open-project.ts";
import { type RunOptions, runChecks } from "../run-checks.ts";
import { withShadow } from "../shadow.ts";
import { statsOf } from "../verdict.ts";
import { markOld } from "./mark-old.ts";
import { findRevision, type Revision, writeRevision } from "./revision.ts";

type Request = ProjectRequest & PolicyRequest;

/** Fails at once if there is no such revision. */
export async function openBaseline(environment: Environment, request: Request, name: string): Promise<Baseline> {
  if (request.metadataPath !== undefined) {
    throw new Failure("saved metadata tells nothing of an earlier revision", {
      remedy: "drop --metadata-path or --since",
    });
  }
  return new Baseline(environment, request, await findRevision(environment, dirname(request.manifestPath), name));
}

/** The project as it was at a git revision. */
class Baseline {
  private readonly environment: Environment;
  private readonly request: Request;
  private readonly revision: Revision;

  constructor(environment: Environment, request: Request, revision: Revision) {
    this.environment = environment;
    this.request = request;
    this.revision = revision;
  }

  /** Marks what was there already. If the revision cannot be checked, nothing is excused. */
  async compare(today: Report, loaded: LoadedPolicy, options: RunOptions): Promise<Report> {
    const checks = today.stats.filter(({ errors, warnings }) => errors + warnings > 0).map(({ check }) => check);
    if (checks.length === 0) return today;
    const { name, repository } = this.revision;
    const { root } = repository;
    const diagnostics = await withShadow(root, async (copy) => {
      await writeRevision(this.environment, this.revision, copy);
      try {
        const earlier = await this.check(copy, today, loaded, { ...options, checks, disableFetch: true });
        return markOld({ root, report: today }, { root: copy, report: earlier });
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        const reason = error.message.replaceAll(copy, root);
        this.environment.log("warn", `every finding counts as new, since '${name}' cannot be checked: ${reason}`);
        return today.diagnostics;
      }
    });
    const ran = today.stats.map(({ check }) => check);
    return { ...today, diagnostics, stats: statsOf(ran, diagnostics) };
  }

  private async check(copy: string, today: Report, loaded: LoadedPolicy, options: RunOptions): Promise<Report> {
    const quiet: Environment = { ...this.environment, log: (_, text) => this.environment.log("debug", text) };
    const request = {
      ...this.request,
      manifestPath: this.inCopy(copy, this.request.manifestPath),
      configPath:
        loaded.file && this.request.configPath !== undefined ? this.inCopy(copy, loaded.file.path) : undefined,
      locked: true,
      cacheScope: today.project.lockfile?.file.path,
    };
    const environment = this.withEarlierLockfile(quiet, copy, request.manifestPath);
    const earlier = await loadPolicy(environment, request);
    const { dbPath, dbUrls, maximumDbStaleness } = loaded.policy.advisories;
    const advisories = { ...earlier.policy.advisories, dbPath, dbUrls, maximumDbStaleness };
    const project = await openProject(environment, request, earlier.policy.graph);
    try {
      return await runChecks(project, { ...earlier, policy: { ...earlier.policy, advisories } }, options);
    } finally {
      await project.store.close();
    }
  }

  /** `resolver.lockfile-path` may lead out of the copy to today's lockfile, which would excuse every finding. */
  private withEarlierLockfile(environment: Environment, copy: string, manifestPath: string): Environment {
    const configured = configuredLockfilePath(loadCargoConfig(environment, dirname(manifestPath)));
    if (configured === undefined) return environment;
    const real = existsSync(configured) ? realpathSync(configured) : configured;
    const path = isInside(copy, real) || !existsSync(real) ? real : this.inCopy(copy, real);
    if (isInside(copy, path)) return withLockfileAt(environment, path);
    throw new Failure(`its lockfile, ${path}, lies outside the repository`);
  }

  /** A path may lead into the repository through a link. One outside it has no history. */
  private inCopy(copy: string, path: string): string {
    const { root } = this.revision.repository;
    if (isInside(root, path)) return join(copy, relative(root, path));
    const [realRoot, realPath] = [realpathSync(root), join(realpathSync(dirname(path)), basename(path))];
    return isInside(realRoot, realPath) ? join(copy, relative(realRoot, realPath)) : path;
  }
}
