import { basename } from "node:path";
import { ratingInRecord } from "../../evidence/advisories/advisory.ts";
import type { Diagnostic, Label } from "../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { CiRepository } from "../ci/repository.ts";
import { morePaths, pathLine } from "../human/paths.ts";
import { pathsFor } from "../inclusion/paths.ts";
import { archiveOf, locationOf, shownLines } from "../location.ts";
import { headlineOf } from "../wording.ts";
import { renderMarkdown } from "./markdown.ts";
import { html, type Markup } from "./markup.ts";
import { pathPicture } from "./picture.ts";

function excerpt({ place, message }: Label, repository: CiRepository): Markup {
  const location = locationOf(place);
  const { path } = location.file;
  // The last two parts of a downloaded file's path name it without naming this machine.
  const packed = archiveOf(path);
  const own = repository.pathOf(path);
  const name = own ?? packed?.entry ?? path.split(/[\\/]/).slice(-2).join("/");
  const where = packed
    ? ` inside the archive ${basename(packed.archive)}`
    : own === undefined && " outside the repository";
  const lines = shownLines(location).map(
    ({ before, marked, after }) => html`${before}<mark>${marked}</mark>${after}\n`,
  );
  return html`<figure class="excerpt"><figcaption><b>${name}:${location.start.line}</b>${where} ${message}</figcaption><pre>${lines}</pre></figure>`;
}

function note(text: string, { advisory }: Diagnostic): Markup {
  if (text === advisory?.description) return html`<div class="advisory">${renderMarkdown(text)}</div>`;
  const [, title, url] = /^(\w+: )(https?:\/\/\S+)$/.exec(text) ?? [];
  return html`<p class="note">${url ? html`${title}<a href="${url}" rel="noreferrer">${url}</a>` : text.trim()}</p>`;
}

function paths(diagnostic: Diagnostic, crate: Crate): Markup | false {
  const { best, count } = pathsFor(diagnostic, crate);
  const caption = count > best.length && html`<figcaption>and ${morePaths(count - best.length)}</figcaption>`;
  const steps = best[0] && pathLine(best[0]).split(" → ");
  // A phone has room for only the end of the picture, so it also gets the first path as text.
  const route = steps && html`<p class="route">${steps.slice(0, -1).join(" → ")} → <b>${steps.at(-1)}</b></p>`;
  return (
    best.length > 0 &&
    html`<figure class="paths">${route}<div class="picture">${pathPicture(crate, best)}</div>${caption}</figure>`
  );
}

export function findingCard(diagnostic: Diagnostic, repository: CiRepository, isOpen: boolean): Markup {
  const { severity, check = "config", code = "config", labels = [], notes = [], subjects = [] } = diagnostic;
  const { remedy, score, isOld, worsenedBy } = diagnostic;
  const rating = ratingInRecord(diagnostic.advisory);
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  return html`<details class="finding ${severity}" data-severity="${severity}" data-check="${check}" data-code="${code}"${isOpen && html` open`}>
<summary><span class="badge">${severity}</span> <code>${code}</code> <span class="headline">${headlineOf(diagnostic)}</span>${score !== undefined && html` <span class="tag">CVSS ${score.toFixed(1)}</span>`}${rating && html` <span class="tag">${rating}</span>`}${isOld && html` <span class="tag">old</span>`}</summary>
<div class="body">${worsenedBy && html`<p class="news"><b>New</b> ${worsenedBy.join("; ")}</p>`}${remedy !== undefined && html`<p class="remedy"><b>Next step</b> ${remedy}</p>`}${crates.map((crate) => paths(diagnostic, crate))}${labels.map((label) => excerpt(label, repository))}${notes.map((text) => note(text, diagnostic))}</div>
</details>
`;
}
