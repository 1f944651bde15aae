import { scoreVersion4 } from "./version-4.ts";

/** Scores a CVSS 3.0, 3.1 or 4.0 vector. Any other text has no score, so that no threshold can let it through. */
export function scoreOf(vector: string | undefined): number | undefined {
  const [version, ...parts] = vector?.toUpperCase().split("/") ?? [];
  const metrics = new Map<string, string>();
  for (const part of parts) {
    const [, name, value] = /^([A-Z]+):([A-Z]+)$/.exec(part) ?? [];
    if (name === undefined || value === undefined || metrics.has(name)) return undefined;
    metrics.set(name, value);
  }
  const isVersion3 = version === "CVSS:3.0" || version === "CVSS:3.1";
  const score = isVersion3 ? scoreVersion3(metrics) : version === "CVSS:4.0" ? scoreVersion4(metrics) : Number.NaN;
  return Number.isNaN(score) ? undefined : score;
}

export function highestScoring(vectors: readonly (string | undefined)[]): string | undefined {
  const given = vectors.filter((vector) => vector !== undefined);
  return given.length < 2 ? given[0] : given.sort((a, b) => (scoreOf(b) ?? -1) - (scoreOf(a) ?? -1))[0];
}

type Weights = Readonly<Record<string, number>>;

const IMPACT: Weights = { H: 0.56, L: 0.22, N: 0 };

/** Follows section 7 of FIRST's CVSS 3.1 specification. The result is NaN if a base metric is missing or invalid. */
function scoreVersion3(metrics: ReadonlyMap<string, string>): number {
  const weigh = (name: string, weights: Weights): number => weights[metrics.get(name) ?? ""] ?? Number.NaN;
  const changesScope = metrics.get("S") === "C";
  const harm = 1 - (1 - weigh("C", IMPACT)) * (1 - weigh("I", IMPACT)) * (1 - weigh("A", IMPACT));
  const impact = changesScope ? 7.52 * (harm - 0.029) - 3.25 * (harm - 0.02) ** 15 : 6.42 * harm;
  const exploitability =
    8.22 *
    weigh("AV", { N: 0.85, A: 0.62, L: 0.55, P: 0.2 }) *
    weigh("AC", { L: 0.77, H: 0.44 }) *
    weigh("PR", changesScope ? { N: 0.85, L: 0.68, H: 0.5 } : { N: 0.85, L: 0.62, H: 0.27 }) *
    weigh("UI", { N: 0.85, R: 0.62 });
  const sum = weigh("S", { U: 1, C: 1.08 }) * (impact + exploitability);
  if (Number.isNaN(sum)) return sum;
  return impact <= 0 ? 0 : roundUp(Math.min(sum, 10));
}

/** The value goes through an integer so that floating-point noise does not add a tenth. */
function roundUp(value: number): number {
  return Math.ceil(Math.round(value * 100_000) / 10_000) / 10;
}
