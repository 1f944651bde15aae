import type { Manifest } from "../cargo/package.ts";
import { featuresMayAdd } from "./idle-features.ts";
import type { Project } from "./project.ts";
import { exclusionOf, selectRoots } from "./roots.ts";

/** A share says how many of some things were checked, and how to check the rest. */
export interface Share {
  readonly checked: number;
  readonly total: number;
  /** Passing these flags brings in more. */
  readonly add: readonly string[];
  /** These flags, or their keys in `[graph]`, keep some out. */
  readonly drop: readonly string[];
}

export interface NamedShare extends Share {
  readonly leftOut: readonly string[];
}

type Remedy = Pick<Share, "add" | "drop">;

const NO_REMEDY: Remedy = { add: [], drop: [] };

export function whole(total: number): Share {
  return { checked: total, total, ...NO_REMEDY };
}

/** A share with no flags may still fall short, since Cargo locks some crates that no choice of features builds. */
export function crateShare(project: Project): Share {
  const { lockfile, graph, options, workspace } = project;
  const locked = lockfile?.packages.filter(({ replacement }) => !replacement) ?? graph.resolvedPackages;
  const checked = graph.crates.length;
  if (checked >= locked.length) return whole(checked);
  const isSaved = options.metadataPath !== undefined;
  const roots = rootRemedy(project);
  const add = flagsIf({ "--all-features": !options.allFeatures && !isSaved && featuresMayAdd(project, locked) });
  const drop = flagsIf({
    "--exclude": graph.resolvedPackages.some(exclusionOf(options)),
    "--exclude-dev":
      options.excludeDev &&
      workspace.members.some(({ dependencies }) => dependencies.some(({ kind }) => kind === "dev")),
    "--target": Boolean(options.targets?.length),
    "--exact": options.exact,
    "--metadata-path": isSaved,
  });
  return { checked, total: locked.length, add: [...roots.add, ...add], drop: [...roots.drop, ...drop] };
}

export function memberShare(project: Project): NamedShare {
  const { workspace, graph, options } = project;
  const present = new Set(graph.members.map(({ name }) => name));
  const absent = workspace.members.filter(({ name }) => !present.has(name));
  const excludes = exclusionOf(options);
  const excluded = new Set(
    graph.resolvedPackages.flatMap((each) => (excludes(each) && each.manifest?.directory) || []),
  );
  const isExcluded = ({ directory }: Manifest): boolean => excluded.has(directory);
  const { add, drop } = absent.every(isExcluded) ? NO_REMEDY : rootRemedy(project);
  return {
    checked: workspace.members.length - absent.length,
    total: workspace.members.length,
    leftOut: absent.map(({ name }) => name).sort(),
    add,
    drop: [...drop, ...flagsIf({ "--exclude": absent.some(isExcluded) })],
  };
}

function flagsIf(conditions: Readonly<Record<string, boolean | undefined>>): string[] {
  return Object.keys(conditions).filter((flag) => conditions[flag]);
}

function rootRemedy({ workspace, options }: Project): Remedy {
  const startsFromAll = (changes: object): boolean =>
    selectRoots(workspace, { ...options, ...changes }).length === workspace.members.length;
  if (startsFromAll({})) return NO_REMEDY;
  return {
    add: flagsIf({ "--workspace": !startsFromAll({ excludeUnpublished: false }) }),
    drop: flagsIf({ "--exclude-unpublished": !startsFromAll({ workspace: true }) }),
  };
}
