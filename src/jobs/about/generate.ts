import { resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { type AboutFormat, formatFor } from "../../report/about/formats.ts";
import { loadTemplates } from "../../report/about/handlebars/load.ts";
import { counted } from "../../report/wording.ts";
import type { JobContext } from "../check/context.ts";
import { attribute } from "./attribute.ts";
import { loadAttributionPolicy } from "./policy/load.ts";
import { type Layout, render } from "./render.ts";
import { requireUpToDate } from "./up-to-date.ts";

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
