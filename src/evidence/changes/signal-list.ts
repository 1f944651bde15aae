import { compareText } from "../../base/ordering.ts";
import { type CodeReach, keyOf, SIGNAL_KINDS, type Signal, type SignalKind } from "./code-facts.ts";

export interface Spot {
  readonly file: { readonly path: string; readonly text: string };
  readonly line: number;
}

const MAX_QUOTED = 200;
const MAX_PER_KIND = 100;

/** Keeps the first place of each reach. */
export class SignalList {
  private readonly found = new Map<string, CodeReach & Spot>();
  private readonly counts = new Map<SignalKind, number>();

  add({ kind, what }: CodeReach, spot: Spot): void {
    const reach = { kind, what: what.slice(0, MAX_QUOTED) };
    const count = this.counts.get(kind) ?? 0;
    if (this.found.has(keyOf(reach)) || count >= MAX_PER_KIND) return;
    this.counts.set(kind, count + 1);
    this.found.set(keyOf(reach), { ...reach, ...spot });
  }

  has(...kinds: SignalKind[]): boolean {
    return kinds.some((kind) => this.counts.has(kind));
  }

  signals(): Signal[] {
    const lines = new Map<string, string[]>();
    const signals = [...this.found.values()].map(({ kind, what, file: { path, text }, line }) => {
      if (!lines.has(path)) lines.set(path, text.split("\n").map(tidied));
      return { kind, what, path, line, text: excerpt(lines.get(path)?.[line - 1] ?? "", what) };
    });
    const rank = ({ kind }: Signal): number => SIGNAL_KINDS.indexOf(kind);
    return signals.sort((a, b) => rank(a) - rank(b) || compareText(a.path, b.path) || a.line - b.line);
  }
}

function tidied(line: string): string {
  return line.length > MAX_QUOTED ? line.trim().replace(/\s+/g, " ") : line.trim();
}

/** A long line is cut around what was found, which padding could otherwise push out of sight. */
function excerpt(text: string, what: string): string {
  if (text.length <= MAX_QUOTED) return text;
  const start = Math.max(0, text.indexOf(what.split("::").at(-1) ?? what) - MAX_QUOTED / 4);
  const end = start + MAX_QUOTED - 2;
  return `${start > 0 ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`;
}
