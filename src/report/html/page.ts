import { createHash } from "node:crypto";
import { basename } from "node:path";
import { version } from "../../../package.json";
import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import { CiRepository } from "../ci/repository.ts";
import { gapsOf } from "../coverage.ts";
import { type CheckStats, mostUrgentFirst, type Output, type Report, showsSeverity } from "../report.ts";
import { counted } from "../wording.ts";
import { findingCard } from "./finding.ts";
import { licenseChart } from "./license-chart.ts";
import { html, Markup } from "./markup.ts";
import { reviewSection } from "./review.ts";
import { STYLE_SHEET } from "./style-sheet.ts";

/** This runs in the page. Without scripts, every finding is shown and the filters stay hidden. */
const FILTER_SCRIPT = `
const filters = document.getElementById("filters");
const cards = [...document.querySelectorAll(".finding")].map((card) => [card, card.textContent.toLowerCase()]);
filters.hidden = cards.length === 0;
filters.addEventListener("input", () => {
  const words = filters.querySelector("input").value.toLowerCase().split(" ");
  const choices = [...filters.querySelectorAll("select")].filter(({ value }) => value);
  let shown = 0;
  for (const [card, text] of cards) {
    card.hidden = choices.some(({ name, value }) => card.dataset[name] !== value) || words.some((word) => !text.includes(word));
    if (!card.hidden) shown++;
  }
  document.getElementById("count").textContent = shown === cards.length ? shown : shown + " of " + cards.length;
  document.getElementById("old")?.setAttribute("open", "");
  document.getElementById("none").hidden = shown > 0;
});
`;

const OPEN_CARDS = 4;

/** Should escaping fail, the page may still run and load nothing but its own script and styles. */
function contentPolicy(): string {
  const hashOf = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
  return `default-src 'none'; base-uri 'none'; script-src ${hashOf(FILTER_SCRIPT)}; style-src ${hashOf(STYLE_SHEET)}`;
}

function checkCard({ check, errors, warnings }: CheckStats): Markup {
  const [state, verdict] = errors > 0 ? ["failed", "FAILED"] : ["passed", "ok"];
  return html`<li class="${state}"><span>${check}</span><b>${verdict}</b><small>${counted(errors, "error")}, ${counted(warnings, "warning")}</small></li>`;
}

function filter(key: "severity" | "check" | "code", all: string, findings: readonly Diagnostic[]): Markup {
  const counts = new Map<string, number>();
  for (const { [key]: value = "config" } of findings) counts.set(value, (counts.get(value) ?? 0) + 1);
  const choices = [...counts].map(([value, count]) => html`<option value="${value}">${value} (${count})</option>`);
  return html`<select name="${key}" aria-label="Filter by ${key}"><option value="">${all}</option>${choices}</select>`;
}

/** Old findings are folded away, so that what a change adds is in view. */
function findingsSection(findings: readonly Diagnostic[], repository: CiRepository): Markup {
  const cards = findings
    .filter(({ isOld }) => !isOld)
    .map((finding, index) => findingCard(finding, repository, index < OPEN_CARDS && finding.severity === "error"));
  const old = findings.filter(({ isOld }) => isOld).map((finding) => findingCard(finding, repository, false));
  const fold =
    old.length > 0 &&
    html`<details id="old"><summary>${counted(old.length, "old finding")}</summary>\n${old}</details>`;
  return html`<section id="findings"><h2>Findings <small id="count" aria-live="polite">${findings.length}</small></h2>
<div id="filters" hidden><input type="search" placeholder="Search crates, ids and text" aria-label="Search">${filter("severity", "Any severity", findings)}${filter("check", "Any check", findings)}${filter("code", "Any code", findings)}</div>
${cards}${fold}<p id="none"${findings.length > 0 && html` hidden`}>Nothing to show.</p></section>`;
}

/** Under `--since` a run can pass while the policy is not met, so the heading speaks of the change. */
function heading(name: string, { stats, diagnostics, since, repository }: Report): Markup {
  if (repository?.unchecked.length) {
    return html`<h1>${name} is <span class="failed">not fully checked</span></h1>`;
  }
  const state = stats.some(({ errors }) => errors > 0) ? "failed" : "passed";
  if (since === undefined) {
    return html`<h1>${name} <span class="${state}">${state === "failed" ? "fails" : "passes"}</span> its dependency policy</h1>`;
  }
  const old = diagnostics.filter(({ isOld, severity }) => isOld && severity === "error").length;
  return html`<h1>${name} has <span class="${state}">${state === "failed" ? "new errors" : "no new errors"}</span> since ${since}</h1>
${old > 0 && html`<p><span class="failed">${counted(old, "older error")}</span> ${old === 1 ? "is" : "are"} still open.</p>`}`;
}

function coverageList(report: Report): Markup | false {
  const gaps = gapsOf(report).map(
    (gap) =>
      html`<li>${gap.split(/(--[a-z-]+)/).map((part, index) => (index % 2 ? html`<code>${part}</code>` : part))}</li>`,
  );
  return gaps.length > 0 && html`<ul id="coverage" aria-label="Coverage">${gaps}</ul>`;
}

function extentOf(report: Report): string {
  const graphs = (report.repository?.checked ?? [{ report }]).map((each) => each.report.project.graph);
  const crates = new Set(
    graphs.flatMap((graph) => graph.crates.map(({ name, version, source }) => `${name} ${version} ${source.id}`)),
  );
  const members = graphs.reduce((sum, graph) => sum + graph.members.length, 0);
  const within = report.repository ? ` in ${counted(graphs.length, "workspace")}` : "";
  return `${counted(crates.size, "crate")} with ${counted(members, "workspace member")}${within}`;
}

export function renderHtml(report: Report, output: Output): string {
  const { project, diagnostics, stats, repository, change } = report;
  const name = repository
    ? basename(repository.top)
    : (project.workspace.current?.name ?? basename(project.workspace.directory));
  const isReviewed = stats.some(({ check }) => check === "review");
  const findings = diagnostics.filter((each) => needsAttention(each) || showsSeverity(output, each.severity));
  const chart = licenseChart(diagnostics);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${contentPolicy()}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: dependency report</title>
<style>${new Markup(STYLE_SHEET)}</style>
</head>
<body>
<header>${heading(name, report)}
<p>${extentOf(report)}, checked by deny ${version}${change && html` · <a href="#review">Review of the change</a>`}${chart && html` · <a href="#licenses">Licenses</a>`}</p>
<ul id="checks">${stats.map(checkCard)}</ul>${coverageList(report)}</header>
<main>
${findingsSection(mostUrgentFirst(findings), new CiRepository(report))}
${change && reviewSection(change, isReviewed)}
${chart}
</main>
<script>${new Markup(FILTER_SCRIPT)}</script>
</body>
</html>
`.source;
}
