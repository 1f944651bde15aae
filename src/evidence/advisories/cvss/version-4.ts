import { macroVectorScore } from "./macro-vectors.ts";

/** Each metric's values, the most severe first; `-` is a step that the metric does not have. */
const VALUES = {
  AV: "NALP",
  PR: "NLH",
  UI: "NPA",
  AC: "LH",
  AT: "NP",
  VC: "HLN",
  VI: "HLN",
  VA: "HLN",
  SC: "-HLN",
  SI: "SHLN",
  SA: "SHLN",
  CR: "HML",
  IR: "HML",
  AR: "HML",
  E: "APU",
} as const;
const DEFAULTS: Readonly<Record<string, string>> = { CR: "H", IR: "H", AR: "H", E: "A" };

/** How many steps a metric lies below its most severe value. */
type Steps = (metric: keyof typeof VALUES) => number;

/** Metrics that the specification puts into classes together. */
interface Group {
  /** The digits that the group adds to the macro vector. */
  readonly level: string;
  /** The levels of the next less severe classes. */
  readonly lower: readonly string[];
  /** How far the vector lies from the top of its class towards the bottom, from 0 to 1. */
  readonly depth: number;
}

/** Follows section 8 of FIRST's CVSS 4.0 specification. The result is NaN if a metric is missing or invalid. */
export function scoreVersion4(metrics: ReadonlyMap<string, string>): number {
  const known = new Map(Object.entries(VALUES).map(([name, values]) => [name, [...values].indexOf(effective(name))]));
  function effective(name: string): string {
    return [metrics.get(`M${name}`), metrics.get(name), DEFAULTS[name]].find((value) => value && value !== "X") ?? "";
  }
  if ([...known.values()].includes(-1)) return Number.NaN;
  if (["VC", "VI", "VA", "SC", "SI", "SA"].every((name) => effective(name) === "N")) return 0;
  const steps: Steps = (metric) => known.get(metric) ?? 0;
  return interpolate([access, complexity, directImpact, subsequentImpact, threat].map((group) => group(steps)));
}

/** Lowers the macro vector's score by the vector's mean progress towards each next lower macro vector. */
function interpolate(groups: readonly Group[]): number {
  const levels = groups.map(({ level }) => level);
  const top = macroVectorScore(levels) ?? Number.NaN;
  const drops = groups.flatMap(({ lower, depth }, at) => {
    const scores = lower.flatMap((level) => macroVectorScore(levels.with(at, level)) ?? []);
    return scores.length === 0 ? [] : [(top - Math.max(...scores)) * depth];
  });
  const mean = drops.reduce((sum, drop) => sum + drop, 0) / Math.max(drops.length, 1);
  return Math.round((Math.max(top - mean, 0) + 1e-6) * 10) / 10;
}

/** `classes` holds, for each level, the sum of steps at the top of the class and the class's height. */
function group(level: number, sum: number, classes: readonly (readonly [number, number])[]): Group {
  const [top, height] = classes[level] ?? [0, 1];
  return { level: `${level}`, lower: [`${level + 1}`], depth: (sum - top) / height };
}

function access(steps: Steps): Group {
  const all = [steps("AV"), steps("PR"), steps("UI")];
  const sum = steps("AV") + steps("PR") + steps("UI");
  const level = sum === 0 ? 0 : all.includes(0) && steps("AV") < 3 ? 1 : 2;
  // biome-ignore format: a table
  return group(level, sum, [[0, 1], [1, 4], [3, 5]]);
}

function complexity(steps: Steps): Group {
  const sum = steps("AC") + steps("AT");
  // biome-ignore format: a table
  return group(Math.min(sum, 1), sum, [[0, 1], [1, 2]]);
}

function subsequentImpact(steps: Steps): Group {
  const level = Math.min(steps("SC"), steps("SI"), steps("SA"), 2);
  // biome-ignore format: a table
  return group(level, steps("SC") + steps("SI") + steps("SA"), [[1, 6], [3, 5], [6, 4]]);
}

function threat(steps: Steps): Group {
  return group(steps("E"), 0, []);
}

const DIRECT_CLASSES: Readonly<Record<string, { top: number; height: number; lower: readonly string[] }>> = {
  "00": { top: 0, height: 7, lower: ["01", "10"] },
  "01": { top: 3, height: 6, lower: ["11"] },
  "10": { top: 1, height: 8, lower: ["11"] },
  "11": { top: 3, height: 8, lower: ["21"] },
  "21": { top: 3, height: 10, lower: [] },
};

/** Impact and security requirements depend on each other, so they form one group with two digits. */
function directImpact(steps: Steps): Group {
  const impacts = [steps("VC"), steps("VI"), steps("VA")];
  const weighted = [steps("VC") + steps("CR"), steps("VI") + steps("IR"), steps("VA") + steps("AR")];
  const level = `${steps("VC") + steps("VI") === 0 ? 0 : impacts.includes(0) ? 1 : 2}${weighted.includes(0) ? 0 : 1}`;
  const { top, height, lower } = DIRECT_CLASSES[level] ?? { top: 0, height: 1, lower: [] };
  return { level, lower, depth: (weighted.reduce((sum, step) => sum + step) - top) / height };
}
