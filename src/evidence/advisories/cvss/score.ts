import { scoreVersion3 } from "./version-3.ts";
import { scoreVersion4 } from "./version-4.ts";

/** The score of a CVSS 3.0, 3.1 or 4.0 vector. Any other text has none, so that no threshold can let it through. */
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
