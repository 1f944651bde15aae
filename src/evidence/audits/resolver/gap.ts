import { type Criterion, includesAll } from "../criteria.ts";
import type { VetVersion } from "../version.ts";
import type { Step } from "./steps.ts";

/** An audit from any version of the first set to any of the second would complete a chain. */
export interface Gap {
  /** The versions that meet the criterion, and `undefined`, from which a full audit starts. */
  readonly vetted: ReadonlySet<VetVersion | undefined>;
  /** The wanted version, and those from which audits lead to it. */
  readonly leading: ReadonlySet<VetVersion>;
}

export function gapIn(steps: readonly Step[], { bit }: Criterion, target: VetVersion): Gap {
  const usable = steps.filter((step) => includesAll(step.criteria, bit));
  const vetted = new Set<VetVersion | undefined>([undefined]);
  for (const version of vetted) for (const step of usable) if (step.from === version) vetted.add(step.to);
  const leading = new Set([target]);
  for (const version of leading)
    for (const step of usable) if (step.to === version && step.from) leading.add(step.from);
  return { vetted, leading };
}
