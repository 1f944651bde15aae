import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { counted, crateTitle } from "../wording.ts";
import { html, type Markup } from "./markup.ts";

interface Bar {
  readonly license: string;
  readonly accepted: Set<Crate>;
  readonly refused: Set<Crate>;
}

function sizeOf({ accepted, refused }: Bar): number {
  return accepted.size + refused.size;
}

/** `MIT OR Apache-2.0` and `Apache-2.0 OR MIT` are one choice. */
function inOneOrder(license: string): string {
  return /\(| AND /.test(license) ? license : license.split(" OR ").sort().join(" OR ");
}

function barsOf(diagnostics: readonly Diagnostic[]): Bar[] {
  const bars = new Map<string, Bar>();
  for (const { code, subjects, license: written } of diagnostics) {
    const crate = subjects?.[0]?.crate;
    const license = code === "unlicensed" ? "No license found" : written && inOneOrder(written);
    if (!crate || !license) continue;
    const bar = bars.get(license) ?? { license, accepted: new Set(), refused: new Set() };
    bars.set(license, bar);
    (code === "accepted" ? bar.accepted : bar.refused).add(crate);
  }
  return [...bars.values()].sort((a, b) => b.refused.size - a.refused.size || sizeOf(b) - sizeOf(a));
}

function row(bar: Bar, largest: number): Markup {
  const { license, accepted, refused } = bar;
  const share = (count: number): string => `${count && Math.max((100 * count) / largest, 0.6).toFixed(1)}%`;
  const count =
    refused.size > 0 ? html`<span class="failed">${refused.size} of ${sizeOf(bar)} refused</span>` : sizeOf(bar);
  return html`<details class="license"><summary><span>${license}</span><svg aria-hidden="true"><rect class="accepted" width="${share(sizeOf(bar))}"/><rect class="refused" width="${share(refused.size)}"/></svg><span>${count}</span></summary>
<p>${[...refused].map((crate) => html`<code class="failed">${crateTitle(crate)}</code> `)}${[...accepted].map((crate) => html`<code>${crateTitle(crate)}</code> `)}</p></details>
`;
}

/** There is no chart if licenses were not checked. */
export function licenseChart(diagnostics: readonly Diagnostic[]): Markup | false {
  const bars = barsOf(diagnostics);
  const sizes = bars.map(sizeOf);
  const largest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const total = sizes.reduce((a, b) => a + b, 0);
  return (
    total > 0 &&
    html`<section id="licenses"><h2>Licenses <small>of ${counted(total, "crate")}; open a row to see them</small></h2>
<div class="panel">${bars.map((bar) => row(bar, largest))}</div></section>`
  );
}
