import { Failure } from "../../base/failure.ts";
import type { LockfileDiff } from "../diff/model.ts";
import { type DiffSection, type Entry, outlineOf, type Point } from "../diff/outline.ts";
import { html, type Markup } from "./markup.ts";

/** More routine changes than this are folded away. */
const MOST_OPEN = 10;

function pointItem({ finding, text, quote }: Point): Markup {
  const lead =
    finding && html`<span class="badge ${finding.severity}">${finding.severity}</span> <code>${finding.code}</code> `;
  return html`<li>${lead}${text}${quote !== undefined && html`<pre>${quote}</pre>`}</li>`;
}

function entryItem({ name, versions, facts, points }: Entry, cause: string): Markup {
  const said = [...(name === cause ? [] : [`through ${cause}`]), ...facts].join(" · ");
  return html`<li><b>${name}</b> ${versions} <small>${said}</small>${points.length > 0 && html`<ul>${points.map(pointItem)}</ul>`}</li>\n`;
}

function part({ title, isRoutine, groups }: DiffSection, index: number): Markup {
  const items = groups.map(({ cause, entries }) => entries.map((entry) => entryItem(entry, cause)));
  return html`<details class="panel"${(!isRoutine || (index === 0 && items.flat().length <= MOST_OPEN)) && html` open`}><summary>${title}</summary><ul class="changes">${items}</ul></details>`;
}

function notChecked(text: string): Markup {
  return html`<p class="gap">Not checked: ${text}</p>`;
}

/** Shows what `deny diff` would. Only a run that includes the review check is judged by its findings. */
export function reviewSection(diff: LockfileDiff | Failure, isJudged: boolean): Markup {
  if (diff instanceof Failure) {
    return html`<section id="review"><h2>Review of the change</h2>${notChecked(`the crates that changed, since ${diff.message}`)}</section>`;
  }
  const { summary, sections } = outlineOf(diff);
  const caveat =
    !isJudged && sections.length > 0 && " The review check did not run, so none of this affects the verdict.";
  return html`<section id="review"><h2>Review of the change</h2><p>${summary}.${caveat}</p>${diff.notChecked.map(notChecked)}${sections.map(part)}</section>`;
}
