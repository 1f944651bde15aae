import { join } from "node:path";
import { Failure } from "../base/failure.ts";
import { saveGeneratedFiles } from "../base/files/save-file.ts";
import { groupBy } from "../base/group-by.ts";
import { isCratesIo } from "../project/cargo/source.ts";
import type { Crate, Edge } from "../project/graph/crate.ts";
import type { Report } from "./report.ts";

export type Highlight = "all" | "simplest-path" | "lowest-version";

/** Our graphs and cargo-deny's begin like this. An empty file has nothing to lose. */
const GENERATED = /^$|^digraph \{\s+0 \[.*shape=box, style=rounded/;

/** Writes a Graphviz file per duplicated crate to `directory/graph_output`, in place of those of an earlier run. */
export function writeDotGraphs({ diagnostics, stats }: Report, directory: string, highlight: Highlight): void {
  if (!stats.some(({ check }) => check === "bans")) return;
  const files = new Map<string, string>();
  for (const { code, subjects = [], workspaces = [] } of diagnostics) {
    const versions = subjects.map(({ crate }) => crate);
    if (code !== "duplicate" || !versions[0]) continue;
    const [workspace = "."] = workspaces;
    const name = workspace === "." ? versions[0].name : `${workspace}/${versions[0].name}`;
    files.set(`${encodeURIComponent(name)}.dot`, dotGraph(versions, highlight));
  }
  try {
    const folder = join(directory, "graph_output");
    saveGeneratedFiles(folder, files, (name, start) => name.endsWith(".dot") && GENERATED.test(start));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(`cannot write the graphs to ${directory}`, { notes: [error.message], remedy: error.remedy });
  }
}

function edgesAbove(crate: Crate): Set<Edge> {
  const crates = new Set([crate]);
  const edges = new Set<Edge>();
  for (const { dependents } of crates) {
    for (const edge of dependents) {
      edges.add(edge);
      crates.add(edge.from);
    }
  }
  return edges;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~\u00a0-\uffff]/g, " ")}"`;
}

function nodeAttributes({ name, version, source }: Crate, isDuplicate: boolean): string {
  if (!isDuplicate) return `label=${quoted(`${name} ${version}`)}, shape=box, style=rounded`;
  const label = isCratesIo(source) ? version : `${version} ${source.id}`;
  return `label=${quoted(label)}, shape=box, style=rounded, color=red`;
}

function dotGraph(versions: readonly Crate[], highlight: Highlight): string {
  const above = versions.map(edgesAbove);
  const simplest = highlight === "lowest-version" ? undefined : above.toSorted((a, b) => a.size - b.size)[0];
  const lowest = highlight === "simplest-path" ? undefined : above[0];
  const edges = [...new Set(above.flatMap((each) => [...each]))];
  const crates = new Set([...versions, ...edges.map(({ from }) => from)]);
  const ids = new Map([...crates].map((crate, index) => [crate, index]));
  const byName = groupBy(crates, ({ name }) => name);

  const nodeLines = [...ids].map(
    ([crate, id]) => `${id} [${nodeAttributes(crate, byName.get(crate.name)?.length !== 1)}]`,
  );
  const edgeLines = edges.map((edge) => {
    const color = simplest?.has(edge) ? ["color=red"] : lowest?.has(edge) ? ["color=blue"] : [];
    const label = edge.kind === "normal" ? [] : [`label="${edge.kind}"`];
    return `${ids.get(edge.from)} -> ${ids.get(edge.to)} [${[...color, ...label].join(", ")}]`;
  });
  const clusterLines = [...byName]
    .filter(([, named]) => named.length > 1)
    .flatMap(([name, named], index) => [
      `subgraph cluster_${index} {`,
      `    {rank=same ${named.map((crate) => ids.get(crate)).join(" ")} }`,
      `    style="${name === versions[0]?.name ? "rounded,filled" : "rounded"}";`,
      `    label=${quoted(name)}`,
      "}",
    ]);
  return `digraph {\n${[...nodeLines, ...new Set(edgeLines), ...clusterLines].map((line) => `    ${line}\n`).join("")}}\n`;
}
