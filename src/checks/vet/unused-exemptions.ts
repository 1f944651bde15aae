import { groupBy } from "../../graph/group-by.ts";
import type { Problem } from "../../vet/problem.ts";
import type { Verdict } from "../../vet/resolver/resolve.ts";
import { usageOf } from "../../vet/resolver/usage.ts";
import type { Store } from "../../vet/store/model.ts";

export function unusedExemptions({ assessments, criteria }: Verdict, { config }: Store): Problem[] {
  const versions = groupBy(assessments, ({ node }) => node.name);
  return [...config.exemptions].flatMap(([name, exemptions]) => {
    const usage = usageOf(versions.get(name) ?? [], criteria, "fewest-exemptions");
    return exemptions
      .filter((exemption) => usage && !usage.entries.has(exemption))
      .map(({ version, place }) => ({
        message: `no crate needs the exemption of ${name} ${version}`,
        place,
        remedy: "remove it with `deny vet prune`",
      }));
  });
}
