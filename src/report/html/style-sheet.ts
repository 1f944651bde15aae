export const STYLE_SHEET = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --panel: #fff; --text: #1c2128; --faint: #59636e; --line: #d5dae0;
  --error: #c4262e; --warning: #8a5a00; --ok: #1a7f37; --accent: #0b5fcc;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1318; --panel: #181d24; --text: #e4e8ee; --faint: #98a3b0; --line: #333c47;
    --error: #ff7b72; --warning: #e3b341; --ok: #56d364; --accent: #6cb0ff;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { max-width: 1180px; margin: 0 auto; padding: 32px 20px 64px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 36px 0 10px; font-size: 19px; }
header p, small, figcaption, #none { margin: 0; color: var(--faint); font-size: 14px; font-weight: 400; }
a { color: var(--accent); }
code, pre, svg text { font: 12px/1.6 var(--mono); }
summary { cursor: pointer; }
.failed, .error, .bug { --tone: var(--error); }
.warning { --tone: var(--warning); }
.passed { --tone: var(--ok); }
.finding.note, .badge.note, .help { --tone: var(--accent); }
span.failed, span.passed, code.failed, #checks b { color: var(--tone); }
#checks li, .finding, .panel, input, select { background: var(--panel); border: 1px solid var(--line); border-radius: 8px; }

#checks { display: grid; grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 12px; margin: 20px 0 0; padding: 0; }
#checks li { display: grid; padding: 12px 16px; border-top: 3px solid var(--tone); }
#checks b { font-size: 22px; }
#coverage, .gap { margin: 12px 0 0; padding: 8px 16px; border-left: 4px solid var(--warning); background: var(--panel); list-style: none; }
#coverage li::first-letter { text-transform: uppercase; }
#coverage code { white-space: nowrap; }

#filters { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 8px; padding: 8px 0; background: var(--page); }
input, select { max-width: 100%; padding: 7px 10px; color: inherit; font: inherit; }
input { flex: 1 1 220px; }

.finding { margin: 6px 0; border-left: 4px solid var(--tone); }
.finding > summary { padding: 8px 12px; }
.finding > summary code { margin: 0 6px; color: var(--faint); }
.finding[open] .headline { font-weight: 600; }
.badge { color: var(--tone); font-size: 12px; font-weight: 700; text-transform: uppercase; }
.tag { margin-left: 6px; padding: 1px 8px; border: 1px solid var(--line); border-radius: 10px; font-size: 12px; white-space: nowrap; }
.body { display: grid; grid-template-columns: minmax(0, 1fr); gap: 10px; padding: 2px 16px 16px; }
.body p, figure, pre { margin: 0; white-space: pre-wrap; }
.body .note { max-height: 16em; overflow: auto; color: var(--faint); font-size: 14px; }
.advisory { max-height: 28em; padding: 0 12px; overflow: auto; border-left: 2px solid var(--line); font-size: 14px; }
.body .advisory > * { margin: 8px 0; }
.body .advisory p { white-space: normal; }
.advisory pre { overflow-x: auto; white-space: pre; }
.advisory ul, .advisory ol { padding-left: 22px; }
.advisory blockquote { padding-left: 12px; color: var(--faint); }
.advisory table { border-collapse: collapse; overflow-wrap: normal; }
.advisory th, .advisory td { padding: 2px 8px; border: 1px solid var(--line); }
.news b { margin-right: 6px; color: var(--tone); }
.remedy { padding: 8px 12px; border-radius: 6px; background: color-mix(in srgb, var(--accent) 10%, transparent); }
.remedy b { margin-right: 6px; color: var(--accent); }
pre { padding: 6px 12px; border-radius: 6px; background: var(--page); }
mark { border-bottom: 2px solid var(--tone); background: color-mix(in srgb, var(--tone) 14%, transparent); color: inherit; }

/* A picture that is too wide starts scrolled to its end, where the affected crate is. */
.picture { width: fit-content; max-width: 100%; overflow-x: auto; direction: rtl; }
.paths svg { display: block; direction: ltr; }
.shrinks { max-width: max(100%, 900px); }
.route { display: none; font: 12px/1.6 var(--mono); }
.route b { color: var(--tone); }
@media (max-width: 700px) {
  body { padding: 20px 10px 40px; }
  .route { display: block; }
  #checks { grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  #filters { position: static; }
  .headline { display: block; }
  .panel .license summary { grid-template-columns: minmax(0, 1fr) 20% 4.5em; }
}
.paths rect { fill: var(--panel); stroke: var(--line); }
.paths text { fill: var(--text); text-anchor: middle; }
.member rect { fill: color-mix(in srgb, var(--accent) 12%, var(--panel)); stroke: var(--accent); }
.direct rect { stroke: var(--accent); }
.target rect { fill: color-mix(in srgb, var(--tone) 12%, var(--panel)); stroke: var(--tone); }
.arrow { fill: none; stroke: var(--faint); }
.aside { stroke-dasharray: 4 3; }
.tip { fill: var(--faint); }
.paths .kind { fill: var(--faint); font-size: 10px; text-anchor: start; }

#review .panel { margin: 8px 0; }
#old > summary { padding: 8px 0; color: var(--faint); }
#review summary { font-weight: 600; }
.changes { margin: 6px 0 0; padding: 0; list-style: none; }
.changes > li { padding: 6px 0; border-top: 1px solid var(--line); }
.changes small { display: block; }
.changes ul { padding-left: 20px; font-size: 14px; }

.panel { padding: 10px 16px; }
.license summary { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 6fr) 9em; gap: 12px; align-items: center;
  padding: 3px 0; font-size: 14px; }
.license summary:hover { background: var(--page); }
.license summary > :last-child { text-align: right; font-variant-numeric: tabular-nums; }
.license svg { width: 100%; height: 14px; }
.license rect { height: 14px; rx: 3px; }
.license p { margin: 2px 0 10px; color: var(--faint); }
.license code { display: inline-block; margin-right: 12px; }
.accepted { fill: var(--accent); }
.refused { fill: var(--error); }
`;
