import { resolve } from "node:path";
import { structuredPatch } from "diff";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { saveFile } from "../../base/files/save-file.ts";
import type { AttributedCrate } from "../../evidence/licenses/attribution.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import { contentsOf } from "../../report/about/contents.ts";
import { type AboutFormat, formatFor } from "../../report/about/formats.ts";
import { loadTemplates } from "../../report/about/handlebars/load.ts";
import { renderTemplates, type TemplateSet } from "../../report/about/handlebars/render.ts";
import { renderHtml } from "../../report/about/html.ts";
import { renderMarkdown } from "../../report/about/markdown.ts";
import { templateData } from "../../report/about/template-data.ts";
import { renderText } from "../../report/about/text.ts";
import { printableJson } from "../../report/json/text.ts";
import { counted } from "../../report/wording.ts";
import type { JobContext } from "../check/context.ts";
import { attribute } from "./attribute.ts";
import { loadAttributionPolicy } from "./policy/load.ts";

export interface GenerateOptions {
  readonly name?: string | undefined;
  readonly format?: AboutFormat | undefined;
  readonly outputFile?: string | undefined;
  readonly check?: string | undefined;
  readonly threshold?: number | undefined;
  readonly fail?: boolean | undefined;
  readonly bundled?: boolean | undefined;
  showFindings(diagnostics: readonly Diagnostic[]): Promise<void>;
}

/** Writes or checks the file that the options name. Without one, it returns the text to print. */
export async function generate(
  context: JobContext,
  templates: string | undefined,
  options: GenerateOptions,
): Promise<string | undefined> {
  const { cwd } = context.environment;
  const { check } = options;
  const outputFile = options.outputFile === "-" ? undefined : options.outputFile;
  const target = check ?? outputFile;
  const layout =
    templates === undefined
      ? builtIn(options.format ?? formatFor(target))
      : loadTemplates(resolve(cwd, templates), options.name);
  const text = await produce(context, layout, options, target && resolve(cwd, target));

  if (check !== undefined) {
    requireUpToDate(resolve(cwd, check), check, text);
    context.environment.log("info", `${check} is up to date`);
  } else if (outputFile !== undefined) {
    saveFile(resolve(cwd, outputFile), text);
  } else {
    // cargo-about ends what it prints with a line end of its own.
    return typeof layout === "string" && layout !== "json" ? text : `${text}\n`;
  }
  return undefined;
}

function builtIn(format: AboutFormat): Layout {
  if (format !== "handlebars") return format;
  throw new Failure("--format handlebars needs a template", {
    remedy: "name a .hbs file, or choose a built-in format: html, markdown or text",
  });
}

async function produce(
  context: JobContext,
  layout: Layout,
  options: GenerateOptions,
  outputPath?: string,
): Promise<string> {
  const { threshold, fail = false } = options;
  const request = context.request();
  const policy = await loadAttributionPolicy(context.environment, request);
  await context.showWarnings(policy.warnings);
  const project = await policy.openProject(request);
  context.closeAtEnd(project.store);
  // With cargo-about's config or a template, the output is cargo-about's unless more is asked for.
  const withBundled = options.bundled ?? (policy.includesBundled && typeof layout === "string");
  const { crates, diagnostics } = await attribute(project, policy, {
    threshold,
    isStrict: fail,
    outputPath,
    withBundled,
  });
  await options.showFindings(diagnostics);
  if (crates) return render(project, crates, layout);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  throw new Failure(`nothing was generated, because of ${counted(errors.length, "error")}`);
}

const LINES_SHOWN = 30;
/** Past this many changed lines, finding the shortest diff takes longer than it is worth. */
const MAX_EDITS = 2000;

/** Throws unless the file holds `expected`. Git may change line ends, and a redirect adds one, so they do not count. */
function requireUpToDate(path: string, name: string, expected: string): void {
  const remedy = "run the same command with --output-file in place of --check, and commit the result";
  const file = readTextFileIfPresent(path);
  if (!file) throw new Failure(`${name} does not exist`, { remedy });
  const [committed, generated] = [comparable(file.text), comparable(expected)];
  if (committed === generated) return;
  const patch = structuredPatch("", "", committed, generated, "", "", { context: 0, maxEditLength: MAX_EDITS });
  const changes = patch?.hunks.flatMap(({ oldStart, lines }) => [`at line ${oldStart}:`, ...lines]) ?? [];
  const more = changes.length > LINES_SHOWN ? [`and ${changes.length - LINES_SHOWN} more lines`] : [];
  const shown = [...changes.slice(0, LINES_SHOWN).map((line) => line.slice(0, 160)), ...more];
  throw new Failure(`${name} is out of date`, { notes: shown.length > 0 ? [shown.join("\n")] : [], remedy });
}

function comparable(text: string): string {
  return `${text
    .replace(/^\uFEFF/, "")
    .replaceAll("\r\n", "\n")
    .trimEnd()}\n`;
}

const BUILT_IN = { html: renderHtml, markdown: renderMarkdown, text: renderText };

/** A format that needs nothing more, or the user's templates. */
export type Layout = Exclude<AboutFormat, "handlebars"> | TemplateSet;

async function render(project: Project, crates: readonly AttributedCrate[], layout: Layout): Promise<string> {
  if (typeof layout === "string" && layout !== "json") {
    const { roots } = project.graph;
    return BUILT_IN[layout](contentsOf(crates, roots.length === 1 ? roots[0]?.name : undefined));
  }
  const data = templateData(crates, await project.store.locations(crates.map(({ crate }) => crate)));
  if (layout === "json") return printableJson(JSON.stringify(data));
  // License files come with either line end, and the template decides for all.
  return renderTemplates(layout, data, project.environment.log).replace(/\r{0,2}\n/g, layout.usesCrlf ? "\r\n" : "\n");
}
