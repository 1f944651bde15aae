import { resolve } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { type Day, dayOf } from "../../evidence/audits/days.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { filterGraph, type GraphFilter } from "../../evidence/audits/graph/filter.ts";
import { type Node, needsAudits } from "../../evidence/audits/graph/node.ts";
import { failOn, type Problem } from "../../evidence/audits/problem.ts";
import type { CratesIo } from "../../evidence/audits/remote/crates-io.ts";
import type { RemoteSources } from "../../evidence/audits/remote/refresh.ts";
import type { VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import type { Suggestion, SuggestionContext } from "../../evidence/audits/review/suggest.ts";
import { inspectLayout } from "../../evidence/audits/store/layout.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { openStore, type StoreOnDisk, staleLockProblems, storeDirectoryOf } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import { filterPlatform } from "../../project/graph/build-graph.ts";
import { loadResolution } from "../../project/graph/load-project.ts";
import type { ProjectBase } from "../../project/graph/project.ts";
import { lazy } from "../lazy.ts";

/** The command line gives these values as they are. */
export interface VetFlags {
  readonly manifestPath?: string | undefined;
  readonly storePath?: string | undefined;
  readonly allFeatures: boolean;

  readonly features?: readonly string[] | undefined;

  readonly filterGraph?: readonly GraphFilter[] | undefined;
  readonly locked?: boolean | undefined;
  readonly offline?: boolean | undefined;
  readonly useGitCredentials?: boolean | undefined;
}

export interface VetRequest extends VetFlags {
  readonly noDefaultFeatures: boolean;
  /** Only this target triple is vetted for, in place of all. */
  readonly platform?: string | undefined;
  /** This says how much a suggestion finds out beyond its review, as far as the network may be used. */
  readonly hints: SuggestionContext["hints"];
  warn(problems: readonly Problem[]): Promise<void>;
}

export interface VetOutcome {
  readonly verdict: VetVerdict;
  /** Suggestions are made if crates are unvetted, except under `--locked`. */
  readonly suggestions: readonly Suggestion[] | undefined;
}

/** Runs a job on the workspace and its store. Cargo.lock is never changed. */
export async function withVetProject<T>(
  environment: Environment,
  request: VetRequest,
  work: (project: VetProject) => Promise<T>,
): Promise<T> {
  const base = await loadResolution(environment, { ...request, locked: true });
  try {
    const targets = request.platform === undefined ? [] : [{ triple: request.platform, features: [] }];
    const resolution = await filterPlatform(base, base.resolution, { targets });
    return await work(new VetProject(base, request, nodesOf(resolution, base.workspace.overrides)));
  } finally {
    await base.store.close();
  }
}

/** Holds a resolved workspace, and reaches its store and crates.io. */
export class VetProject {
  readonly base: ProjectBase;
  readonly request: VetRequest;
  readonly environment: Environment;
  /** The list ignores `--filter-graph`. */
  readonly allNodes: readonly Node[];
  readonly directory: string;
  readonly today: Day;
  readonly cache: Cache;
  /** If this is set, imports and publishers are fetched, rather than taken from imports.lock. */
  readonly isLive: boolean;
  private opening: Promise<RemoteSources> | undefined;

  constructor(base: ProjectBase, request: VetRequest, nodes: readonly Node[]) {
    const { environment, workspace, network } = base;
    const { storePath } = request;
    this.base = base;
    this.request = request;
    this.environment = environment;
    this.allNodes = nodes;
    this.directory = storePath === undefined ? storeDirectoryOf(workspace) : resolve(environment.cwd, storePath);
    this.today = dayOf(environment.now);
    this.cache = new Cache(environment);
    this.isLive = !request.locked && !network.offline;
  }

  /** Lists the packages that `--filter-graph` leaves. */
  nodes({ config }: Store): readonly Node[] {
    const filters = this.request.filterGraph;
    if (!filters) return this.allNodes;
    return filterGraph(this.allNodes, (node) =>
      filters.every((passes) => passes(node, needsAudits(node, config.policies))),
    );
  }

  read(): StoreOnDisk {
    return openStore(this.directory, this.today, new ParseCache(this.cache, this.base.workspace.directory));
  }

  /** Under `--locked`, the store must be as a run without that flag would leave it. */
  async open(): Promise<StoreOnDisk> {
    const disk = this.read();
    if (!this.request.locked) return disk;
    const { irregular, dated } = inspectLayout(disk);
    failOn([...irregular, ...staleLockProblems(disk)]);
    await this.request.warn(dated);
    return disk;
  }

  /** Gives the store with what its imports and crates.io say today, if that may be fetched. */
  async current(disk: StoreOnDisk, { acceptsChangedCriteria = false } = {}): Promise<Store> {
    if (!this.isLive) {
      failOn(staleLockProblems(disk));
      return disk.store;
    }
    const { fetchImported } = await lazy.vetNetwork();
    const task = this.environment.startTask("Fetching imports and publishers");
    const fetching = fetchImported(this.allNodes, disk.store, await this.remote(), acceptsChangedCriteria);
    return { ...disk.store, imported: await fetching.finally(() => task.finish()) };
  }

  /** `what` names the command or flag. */
  requireLive(what: string): void {
    if (this.isLive) return;
    throw new Failure(`${what} needs today's data from the network`, {
      remedy: "run it without --locked, --frozen and --offline",
    });
  }

  remote(): Promise<RemoteSources> {
    const usesGitCredentials = this.request.useGitCredentials === true;
    this.opening ??= lazy.vetNetwork().then(({ openRemote }) => openRemote(this.base, this.cache, usesGitCredentials));
    return this.opening;
  }

  async cratesIoIfOnline(): Promise<CratesIo | undefined> {
    return this.base.network.offline ? undefined : (await this.remote()).cratesIo;
  }
}
