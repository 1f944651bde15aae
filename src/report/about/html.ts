import { counted } from "../wording.ts";
import type { Chapter, Contents, CrateEntry, Passage } from "./contents.ts";
import { escapeHtml } from "./handlebars/values.ts";

const STYLE = `
:root { color-scheme: light dark; --ink: #1f2328; --faint: #59636e; --paper: #fff; --panel: #f6f8fa; --line: #d1d9e0; --link: #0b5cc4; --mark: #9a6700; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --faint: #9ea7b3; --paper: #0d1117; --panel: #161b22; --line: #353c46; --link: #6cb0ff; --mark: #e3b341; }
}
body { margin: 0 auto; max-width: 56rem; padding: 2rem 1rem 4rem; background: var(--paper); color: var(--ink); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 .5rem; font-size: 1.75rem; line-height: 1.25; }
h2 { margin: 3rem 0 1rem; font-size: 1.35rem; line-height: 1.3; }
h2 small { margin-left: .4rem; color: var(--faint); font-size: .9rem; font-weight: normal; }
a { color: var(--link); text-decoration: none; }
a:hover, a:focus { text-decoration: underline; }
table { width: 100%; margin-top: 1.5rem; border-collapse: collapse; }
th, td { padding: .4rem .75rem .4rem 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { color: var(--faint); font-size: .85rem; }
th:last-child, td:last-child { padding-right: 0; text-align: right; white-space: nowrap; }
article { margin: 1rem 0; border: 1px solid var(--line); border-radius: .5rem; overflow: hidden; }
ul { display: flex; flex-wrap: wrap; gap: .15rem 1.1rem; margin: 0; padding: .75rem 1rem; list-style: none; font-size: .95rem; }
article p { margin: 0; padding: 0 1rem .75rem; color: var(--mark); font-size: .9rem; }
pre { max-height: 28rem; margin: 0; padding: 1rem; overflow: auto; border-top: 1px solid var(--line); background: var(--panel); font: .8rem/1.45 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; }
@media (max-width: 40rem) { pre { white-space: pre-line; } }
@media print { pre { max-height: none; background: none; } h2 { break-after: avoid; } }
`;

/** One page that needs nothing else, and runs no script. */
export function renderHtml({ title, introduction, chapters }: Contents): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${escapeHtml(title)}</h1>
<p>${escapeHtml(introduction)}</p>
<table>
<thead><tr><th>Section</th><th>SPDX id</th><th>Crates</th></tr></thead>
<tbody>
${chapters.map(row).join("\n")}
</tbody>
</table>
${chapters.map(section).join("\n")}
</main>
</body>
</html>
`;
}

function row(chapter: Chapter): string {
  const link = `<a href="#${anchorOf(chapter)}">${escapeHtml(chapter.title)}</a>`;
  return `<tr><td>${link}</td><td>${escapeHtml(chapter.term ?? "")}</td><td>${chapter.crateCount}</td></tr>`;
}

function section(chapter: Chapter): string {
  const heading = `<h2>${escapeHtml(chapter.title)} <small>${counted(chapter.crateCount, "crate")}</small></h2>`;
  return [`<section id="${anchorOf(chapter)}">`, heading, ...chapter.passages.flatMap(article), "</section>"].join(
    "\n",
  );
}

function article({ crates, remark, text }: Passage): string[] {
  return [
    "<article>",
    '<ul aria-label="Applies to">',
    ...crates.map(listItem),
    "</ul>",
    ...(remark ? [`<p>${escapeHtml(remark)}</p>`] : []),
    ...(text ? [`<pre tabindex="0">${escapeHtml(text)}</pre>`] : []),
    "</article>",
  ];
}

function listItem({ title, url, credit }: CrateEntry): string {
  const name = url === undefined ? escapeHtml(title) : `<a href="${escapeHtml(url)}">${escapeHtml(title)}</a>`;
  return `<li>${name}${escapeHtml(credit)}</li>`;
}

function anchorOf({ term, title }: Chapter): string {
  return (term ?? title).replace(/[^\w.-]/g, "-");
}
