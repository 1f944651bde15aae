import { resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { attribute } from "../../jobs/about/attribute.ts";
import { loadAttributionPolicy } from "../../jobs/about/policy/load.ts";
import { type Layout, render } from "../../jobs/about/render.ts";
import { type Format, formatFor } from "../../report/about/formats.ts";
import { writeHumanDiagnostics } from "../../report/human/reporter.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { counted } from "../../report/wording.ts";
import { writeDiagnostics } from "../../report/write.ts";
import type { Session } from "../session.ts";

export interface GenerateFlags {
  readonly name?: string | undefined;
  readonly format?: Format | undefined;
  readonly outputFile?: string | undefined;
  readonly check?: string | undefined;
  readonly threshold?: number | undefined;
  readonly allPaths?: boolean | undefined;
  readonly fail?: boolean | undefined;
}

export async function generate(session: Session, templates: string | undefined, flags: GenerateFlags): Promise<void> {
  const { cwd } = session.environment;
  const { check } = flags;
  const outputFile = flags.outputFile === "-" ? undefined : flags.outputFile;
  const target = check ?? outputFile;
  const layout =
    templates === undefined
      ? builtIn(flags.format ?? formatFor(target))
      : (await import("../../report/about/handlebars/load.ts")).loadTemplates(resolve(cwd, templates), flags.name);
  const text = await produce(session, layout, flags, target && resolve(cwd, target));

  if (check !== undefined) {
    (await import("../../jobs/about/up-to-date.ts")).requireUpToDate(resolve(cwd, check), check, text);
    session.environment.log("info", `${check} is up to date`);
  } else if (outputFile !== undefined) {
    saveFile(resolve(cwd, outputFile), text);
  } else {
    const { stdout } = session.terminal;
    // cargo-about ends what it prints with a line end of its own.
    const printed = typeof layout === "string" && layout !== "json" ? text : `${text}\n`;
    stdout.write(stdout.isTerminal ? safeText(printed) : printed);
  }
}

function builtIn(format: Format): Layout {
  if (format !== "handlebars") return format;
  throw new Failure("--format handlebars needs a template", {
    remedy: "name a .hbs file, or choose a built-in format: html, markdown or text",
  });
}

async function produce(session: Session, layout: Layout, flags: GenerateFlags, outputPath?: string): Promise<string> {
  const { threshold, fail = false, allPaths } = flags;
  const request = session.request();
  const policy = await loadAttributionPolicy(session.environment, request);
  await writeDiagnostics(policy.warnings, session.output);
  const project = await policy.openProject(request);
  try {
    const { crates, diagnostics } = await attribute(project, policy, { threshold, isStrict: fail, outputPath });
    await writeHumanDiagnostics(diagnostics, session.output, { allPaths });
    if (crates) return await render(project, crates, layout);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    throw new Failure(`nothing was generated, because of ${counted(errors.length, "error")}`);
  } finally {
    await project.store.close();
  }
}
