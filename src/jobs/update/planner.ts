import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { TextFile } from "../../base/place.ts";
import { readDatabases } from "../../checks/advisories/databases.ts";
import type { Policy } from "../../checks/policy.ts";
import type { Advisory } from "../../evidence/advisories/advisory.ts";
import { advisoriesAffecting } from "../../evidence/advisories/database.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { PackageIdSpec } from "../../project/cargo/package-id-spec.ts";
import { loadResolution, type ResolvedProject } from "../../project/graph/load-project.ts";
import type { GraphOptions } from "../../project/graph/project.ts";
import type { Report } from "../../report/report.ts";
import type { Reason } from "../../report/update/account.ts";
import type { LoadedPolicy } from "../check/load-policy.ts";
import { openProject, type ProjectRequest } from "../check/open-project.ts";
import { type RunOptions, runChecks } from "../check/run-checks.ts";
import { type AskCargo, type CargoRequest, withCargoCopy } from "./cargo-copy.ts";
import { Judge, type JudgedGraph } from "./judge.ts";
import { conflictReason } from "./reasons.ts";
import { Releases } from "./releases.ts";
import { LockfileSnapshot } from "./snapshot.ts";
import { versionsInVetStore } from "./vet-store.ts";

/** The work is one workspace's lockfile under one policy. */
export interface PlanWork {
  readonly environment: Environment;
  readonly request: ProjectRequest;
  readonly loaded: LoadedPolicy;
  readonly options: RunOptions;
  /** These releases may be taken at any age. */
  readonly allowRecent: readonly PackageIdSpec[];
  /** Tells whether a new error is one that the caller will mend in the policy. */
  isExcused?(finding: Diagnostic): boolean;
}

/** The policy may narrow the graph, but not the flags of one run: the lockfile serves every other run too. */
const WIDEST: GraphOptions = {
  workspace: true,
  allFeatures: true,
  noDefaultFeatures: false,
  targets: [],
  exclude: [],
  excludeDev: false,
  excludeUnpublished: false,
  exact: false,
};

/** Gives access to the indexes, to Cargo and to the checks. It writes nothing outside a temporary copy. */
export class Planner {
  readonly environment: Environment;
  readonly policy: Policy;
  readonly base: LockfileSnapshot;
  readonly releases: Releases;
  readonly judge: Judge;
  private readonly work: PlanWork;
  private readonly project: ResolvedProject;
  private readonly ask: AskCargo;
  /** What the user should know of the workspace is said once, and not again for each candidate. */
  private readonly quiet: Environment;
  private options: RunOptions;
  private readonly snapshots = new Map<string, LockfileSnapshot>();
  private readonly answers = new Map<LockfileSnapshot, Map<string, Promise<LockfileSnapshot | Reason>>>();
  private readonly reports = {
    own: new Map<LockfileSnapshot, Promise<Report>>(),
    widest: new Map<LockfileSnapshot, Promise<Report>>(),
  };

  constructor(work: PlanWork, project: ResolvedProject, ask: AskCargo) {
    const { environment, loaded, allowRecent, isExcused = (): boolean => false } = work;
    this.environment = environment;
    this.policy = loaded.policy;
    this.work = work;
    this.project = project;
    this.ask = ask;
    this.quiet = { ...environment, log: (_, message): void => environment.log("debug", message) };
    // An advisory of a minute ago must count, so the first check fetches the databases unless that is switched off.
    this.options = { ...work.options, refresh: true };
    this.base = new LockfileSnapshot(project.lockfile, project.resolution);
    this.snapshots.set(this.base.file.text, this.base);
    const age = { policy: loaded.policy.advisories.releaseAge, allowed: allowRecent };
    this.releases = new Releases(project, this.base, age);
    const check = (snapshot: LockfileSnapshot, reach: JudgedGraph): Promise<Report> => this.check(snapshot, reach);
    let inVetStore: ((name: string) => Set<string>) | undefined;
    this.judge = new Judge(project.store, this.releases, {
      check,
      isExcused,
      versionsInVetStore(name: string): Set<string> {
        inVetStore ??= versionsInVetStore(project, loaded.policy.vet?.storePath);
        return inVetStore(name);
      },
    });
  }

  /** Has Cargo update a lockfile, or says why it would not. `subject` names what is asked for. */
  lock(from: LockfileSnapshot, subject: string, request: CargoRequest): Promise<LockfileSnapshot | Reason> {
    const answers = getOrInsert(this.answers, from, () => new Map<string, Promise<LockfileSnapshot | Reason>>());
    return getOrInsert(answers, JSON.stringify(request), async () => {
      // Without a `rust-version`, Cargo would compare with whichever compiler is installed.
      const hasRustVersion = this.base.members.some(({ manifest }) => manifest?.facts.rustVersion);
      const asked = hasRustVersion ? request : { ...request, newerRust: undefined };
      const answer = await this.showing(`Locking ${subject}`, () => this.ask(from.file, asked));
      if ("text" in answer) return this.snapshotOf(answer, subject);
      if (answer.isConflict) return conflictReason(subject, answer);
      // Cargo is missing or would fail whatever it is asked, so trying other versions is of no use.
      throw new Failure(`Cargo failed to lock ${subject}`, { notes: [answer.reason] });
    });
  }

  /** Runs every check that the policy has, and reviews what has come in since the start. */
  check(snapshot: LockfileSnapshot, reach: JudgedGraph = "own"): Promise<Report> {
    const { loaded } = this.work;
    const graph = reach === "widest" && WIDEST;
    const request = { ...this.requestFor(snapshot.file), ...graph };
    const base = { name: "the lockfile before the update", lockfile: this.base.lockfile };
    // The audits and the review cover the whole lockfile in any run.
    const checks: RunOptions["checks"] = graph
      ? ["advisories", "bans", "licenses", "sources"]
      : [...(this.options.checks ?? []), "all", "review"];
    return getOrInsert(this.reports[reach], snapshot, () =>
      this.showing("Checking the lockfile", async () => {
        const project = await openProject(this.quiet, request, loaded.policy.graph);
        const options = { ...this.options, checks, base };
        const report = await runChecks(project, loaded, options).finally(() => project.store.close());
        this.options = { ...this.options, disableFetch: true, refresh: false };
        return report;
      }),
    );
  }

  /** Lists the advisories about each of these releases. */
  async advisoriesOf(packages: readonly Package[]): Promise<Advisory[][]> {
    // The first check is what fetches the databases.
    await this.check(this.base);
    const context = { ...this.project, environment: this.quiet };
    const found = await readDatabases(context, this.policy.advisories, this.options, (databases) =>
      advisoriesAffecting(databases, packages),
    );
    return packages.map((each) =>
      found.flatMap(({ subject, advisory }) => (subject === each && !advisory.withdrawn ? advisory : [])),
    );
  }

  private async snapshotOf(file: TextFile, subject: string): Promise<LockfileSnapshot | Reason> {
    const known = this.snapshots.get(file.text);
    if (known) return known;
    try {
      const { lockfile, resolution, store } = await resolveWhole(this.quiet, this.requestFor(file));
      await store.close();
      return getOrInsert(this.snapshots, file.text, () => new LockfileSnapshot(lockfile, resolution));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { text: `the lockfile with ${subject} could not be checked: ${error.message}`, advice: error.remedy };
    }
  }

  private requestFor(lockfile: TextFile): ProjectRequest {
    return { ...this.work.request, lockfile, locked: true, refreshInterval: 0 };
  }

  private async showing<T>(title: string, work: () => Promise<T>): Promise<T> {
    this.environment.log("info", title);
    const task = this.environment.startTask(title);
    return work().finally(() => task.finish());
  }
}

export async function withPlanner<T>(work: PlanWork, plan: (planner: Planner) => Promise<T>): Promise<T> {
  const { environment, request } = work;
  // A stale lockfile is refused rather than refreshed behind the diff's back.
  const project = await resolveWhole(environment, { ...request, locked: true, refreshInterval: 0 });
  const place = { directory: project.workspace.directory, offline: project.network.offline };
  try {
    return await withCargoCopy(environment, place, (ask) => plan(new Planner(work, project, ask)));
  } finally {
    await project.store.close();
  }
}

function resolveWhole(environment: Environment, request: ProjectRequest): Promise<ResolvedProject> {
  return loadResolution(environment, { ...request, features: [], allFeatures: true, noDefaultFeatures: false });
}
