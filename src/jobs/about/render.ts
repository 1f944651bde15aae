import type { AttributedCrate } from "../../evidence/licenses/attribution.ts";
import type { Project } from "../../project/graph/project.ts";
import { contentsOf } from "../../report/about/contents.ts";
import type { AboutFormat } from "../../report/about/formats.ts";
import type { TemplateSet } from "../../report/about/handlebars/render.ts";
import { renderTemplates } from "../../report/about/handlebars/render.ts";
import { renderHtml } from "../../report/about/html.ts";
import { renderMarkdown } from "../../report/about/markdown.ts";
import { templateData } from "../../report/about/template-data.ts";
import { renderText } from "../../report/about/text.ts";
import { printableJson } from "../../report/json/text.ts";

const BUILT_IN = { html: renderHtml, markdown: renderMarkdown, text: renderText };

/** A format that needs nothing more, or the user's templates. */
export type Layout = Exclude<AboutFormat, "handlebars"> | TemplateSet;

export async function render(project: Project, crates: readonly AttributedCrate[], layout: Layout): Promise<string> {
  if (typeof layout === "string" && layout !== "json") {
    const { roots } = project.graph;
    return BUILT_IN[layout](contentsOf(crates, roots.length === 1 ? roots[0]?.name : undefined));
  }
  const data = templateData(crates, await project.store.locations(crates.map(({ crate }) => crate)));
  if (layout === "json") return printableJson(JSON.stringify(data));
  // License files come with either line end, and the template decides for all.
  return renderTemplates(layout, data, project.environment.log).replace(/\r{0,2}\n/g, layout.usesCrlf ? "\r\n" : "\n");
}
