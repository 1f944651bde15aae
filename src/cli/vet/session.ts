import { resolve } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { Failure } from "../../base/failure.ts";
import { type Day, dayOf } from "../../evidence/audits/days.ts";
import { nodesOf } from "../../evidence/audits/graph/build.ts";
import { filterGraph } from "../../evidence/audits/graph/filter.ts";
import { type Node, needsAudits } from "../../evidence/audits/graph/node.ts";
import { failOn } from "../../evidence/audits/problem.ts";
import type { CratesIo } from "../../evidence/audits/remote/crates-io.ts";
import type { Remote } from "../../evidence/audits/remote/refresh.ts";
import type { Sources } from "../../evidence/audits/review/sources.ts";
import { inspectLayout } from "../../evidence/audits/store/layout.ts";
import { storeDirectoryOf } from "../../evidence/audits/store/locate.ts";
import type { Store } from "../../evidence/audits/store/model.ts";
import { openStore, type StoreOnDisk } from "../../evidence/audits/store/open.ts";
import { ParseCache } from "../../evidence/audits/store/parse-cache.ts";
import { staleLockProblems } from "../../evidence/audits/store/stale-lock.ts";
import { filterPlatform } from "../../project/graph/build-graph.ts";
import { loadResolution, type ResolvedProject } from "../../project/graph/load-project.ts";
import { readCargoArguments } from "./cargo-args.ts";
import type { Console } from "./console.ts";

/** Runs a command on the workspace and its store. Cargo.lock is never changed. */
export async function withSession<T>(console: Console, work: (session: Session) => Promise<T>): Promise<T> {
  const { manifestPath, allFeatures, defaultFeatures, features, offline, cargoArg = [] } = console.options;
  const cargo = readCargoArguments(cargoArg);
  const project = await loadResolution(console.environment, {
    manifestPath,
    allFeatures,
    noDefaultFeatures: !defaultFeatures,
    features,
    locked: true,
    offline: offline || cargo.offline,
  });
  try {
    const targets = cargo.platform === undefined ? [] : [{ triple: cargo.platform, features: [] }];
    const resolution = await filterPlatform(project, project.resolution, { targets });
    return await work(new Session(console, project, nodesOf(resolution, project.workspace.overrides)));
  } finally {
    await project.store.close();
  }
}

export class Session {
  readonly console: Console;
  /** Whatever `--filter-graph` says. */
  readonly allNodes: readonly Node[];
  readonly directory: string;
  readonly today: Day;
  readonly cache: Cache;
  readonly isOffline: boolean;
  /** Whether imports and publishers are fetched, rather than taken from imports.lock. */
  readonly isLive: boolean;
  readonly #project: ResolvedProject;
  #remote: Promise<Remote> | undefined;

  constructor(console: Console, project: ResolvedProject, nodes: readonly Node[]) {
    const { environment, options } = console;
    this.console = console;
    this.allNodes = nodes;
    this.directory =
      options.storePath === undefined
        ? storeDirectoryOf(project.workspace)
        : resolve(environment.cwd, options.storePath);
    this.today = dayOf(environment.now);
    this.cache = new Cache(environment);
    this.isOffline = project.network.offline;
    this.isLive = !options.locked && !this.isOffline;
    this.#project = project;
  }

  /** The packages that `--filter-graph` leaves. */
  nodes({ config }: Store): readonly Node[] {
    const filters = this.console.options.filterGraph;
    if (!filters) return this.allNodes;
    return filterGraph(this.allNodes, (node) =>
      filters.every((passes) => passes(node, needsAudits(node, config.policies))),
    );
  }

  read(): StoreOnDisk {
    return openStore(this.directory, this.today, new ParseCache(this.cache, this.#project.workspace.directory));
  }

  /** Under `--locked`, the store must be as a run without that flag would leave it. */
  async open(): Promise<StoreOnDisk> {
    const disk = this.read();
    if (!this.console.options.locked) return disk;
    const { irregular, dated } = inspectLayout(disk);
    failOn([...irregular, ...staleLockProblems(disk)]);
    await this.console.warn(dated);
    return disk;
  }

  /** The store with what its imports and crates.io say today, if that may be fetched. */
  async current(disk: StoreOnDisk, { acceptsChangedCriteria = false } = {}): Promise<Store> {
    if (!this.isLive) {
      failOn(staleLockProblems(disk));
      return disk.store;
    }
    const { fetchImported } = await import("../../evidence/audits/remote/refresh.ts");
    const task = this.console.environment.startTask("Fetching imports and publishers");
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

  remote(): Promise<Remote> {
    this.#remote ??= this.#openRemote();
    return this.#remote;
  }

  async cratesIoIfOnline(): Promise<CratesIo | undefined> {
    return this.isOffline ? undefined : (await this.remote()).cratesIo;
  }

  async sources(): Promise<Sources> {
    const { Sources } = await import("../../evidence/audits/review/sources.ts");
    return new Sources(this.allNodes, this.#project.store, (await this.remote()).cratesIo, this.cache);
  }

  async #openRemote(): Promise<Remote> {
    const { openWeb } = await import("../../evidence/audits/remote/web.ts");
    const { CratesIo } = await import("../../evidence/audits/remote/crates-io.ts");
    const { environment, options } = this.console;
    const web = openWeb(environment, this.#project.network, options.useGitCredentials === true);
    return { web, cratesIo: new CratesIo(this.#project.store, web, this.cache) };
  }
}
