import { groupBy } from "../../base/group-by.ts";
import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import type { VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import { usageOf } from "../../evidence/audits/resolver/usage.ts";
import type { Store } from "../../evidence/audits/store/model.ts";

export function unusedExemptions({ assessments, criteria }: VetVerdict, { config }: Store): IdentifiedProblem[] {
  const versions = groupBy(assessments, ({ node }) => node.name);
  return [...config.exemptions].flatMap(([name, exemptions]) => {
    const usage = usageOf(versions.get(name) ?? [], criteria, "fewest-exemptions");
    return exemptions
      .filter((exemption) => usage && !usage.entries.has(exemption))
      .map(({ version, place }) => ({
        message: `no crate needs the exemption of ${name} ${version}`,
        place,
        details: [name, version],
        remedy: "remove it with `deny vet prune`",
      }));
  });
}
