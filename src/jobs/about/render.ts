import type { Project } from "../../project/graph/project.ts";
import { printableJson } from "../../report/json/text.ts";
import type { AttributedCrate } from "./attribution.ts";
import { contentsOf } from "./formats/contents.ts";
import type { Format } from "./formats/formats.ts";
import { renderHtml } from "./formats/html.ts";
import { renderMarkdown } from "./formats/markdown.ts";
import { renderText } from "./formats/text.ts";
import type { TemplateSet } from "./handlebars/render.ts";
import { templateData } from "./template-data.ts";

const BUILT_IN = { html: renderHtml, markdown: renderMarkdown, text: renderText };

/** A format that needs nothing more, or the user's templates. */
export type Layout = Exclude<Format, "handlebars"> | TemplateSet;

export async function render(project: Project, crates: readonly AttributedCrate[], layout: Layout): Promise<string> {
  if (typeof layout === "string" && layout !== "json") {
    const { roots } = project.graph;
    return BUILT_IN[layout](contentsOf(crates, roots.length === 1 ? roots[0]?.name : undefined));
  }
  const data = await templateData(project.store, crates);
  if (layout === "json") return printableJson(JSON.stringify(data));
  return (await import("./handlebars/render.ts")).renderTemplates(layout, data, project.environment.log);
}
