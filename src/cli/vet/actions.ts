import type { ReviewRange } from "../../evidence/audits/review/smallest-review.ts";
import { emptyStore } from "../../evidence/audits/store/entries.ts";
import type { VetVersion } from "../../evidence/audits/version.ts";
import { aggregateSources } from "../../jobs/vet/aggregate.ts";
import { explainAudit } from "../../jobs/vet/explain.ts";
import type { VetProject } from "../../jobs/vet/project.ts";
import { collectGarbage, type Material, prepareReview, suggestReviews } from "../../jobs/vet/review.ts";
import { safeLine, safeText } from "../../report/terminal/safe-text.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { renderChanges } from "../../report/vet/changes.ts";
import { type Depth, graphJson, graphMermaid } from "../../report/vet/graph.ts";
import { suggestionsText } from "../../report/vet/suggestions.ts";
import { explanationText } from "../../report/vet/verdict.ts";
import type { Console } from "./console.ts";
import { openInBrowser, page, runShell } from "./programs.ts";
import { ask } from "./prompts.ts";

export { certify } from "../../jobs/vet/certify.ts";
export * from "../../jobs/vet/entries.ts";
export * from "../../jobs/vet/trust.ts";
export * from "../../jobs/vet/upkeep.ts";
export { promptsOf } from "./prompts.ts";

export async function suggest(project: VetProject, console: Console): Promise<undefined> {
  const { verdict, suggestions } = await suggestReviews(project);
  if (console.wantsJson || verdict.conclusion === "conflict") await console.reportVerdict({ verdict, suggestions });
  else if (suggestions) console.print(suggestionsText(verdict, suggestions, await loadStyles(console.out.hasColor)));
  else console.print("Nothing is left to review.");
}

export async function explain(
  project: VetProject,
  console: Console,
  name: string,
  version: VetVersion | undefined,
  criterion: string,
): Promise<undefined> {
  const explanations = await explainAudit(project, name, version, criterion);
  console.print(...(console.wantsJson ? [JSON.stringify(explanations, null, 2)] : explanations.map(explanationText)));
}

/** Prints the graph as Cargo gives it, so no policy plays a part. */
export async function dumpGraph(project: VetProject, console: Console, depth: Depth): Promise<undefined> {
  const nodes = project.nodes(emptyStore());
  console.print(console.wantsJson ? graphJson(nodes) : graphMermaid(nodes, depth));
}

/** Runs `inspect` and `diff`. */
export async function review(
  project: VetProject,
  console: Console,
  name: string,
  range: ReviewRange,
  mode: string | undefined,
): Promise<undefined> {
  const { briefing, material } = await prepareReview(project, name, range, mode);
  console.print(safeText(briefing));
  if (console.isInteractive) await ask("Press Enter to begin. ");
  await show(console, material);
  console.print("", "When you are satisfied, record the audit with `deny vet certify`.");
}

async function show(console: Console, material: Material): Promise<void> {
  const { environment, isInteractive } = console;
  if ("changes" in material)
    return page(console, renderChanges(material.changes, await loadStyles(console.out.hasColor)));
  if ("url" in material) {
    console.print(`Read it at ${safeLine(material.url)}`);
    return isInteractive ? openInBrowser(environment, material.url) : undefined;
  }
  console.print(`The source is in ${safeLine(material.directory)}`);
  if (!isInteractive || !environment.variables.SHELL) return;
  console.print("A shell opens there; leave it with `exit`.");
  await runShell(environment.variables.SHELL, material.directory, environment);
}

export async function aggregate(console: Console, listPath: string): Promise<undefined> {
  const { environment, options, terminal } = console;
  const text = await aggregateSources(environment, listPath, options);
  console.out.write(terminal.stdout.isTerminal && options.outputFile === undefined ? safeText(text) : text);
}

export function gc(console: Console, options: Parameters<typeof collectGarbage>[1]): undefined {
  console.print(safeLine(collectGarbage(console.environment, options)));
}
