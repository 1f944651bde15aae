import { groupBy } from "../../../base/group-by.ts";
import { formatKey, formatPair, formatValue } from "../../../base/toml/format.ts";
import { unlessEmpty } from "../../../base/unless-empty.ts";
import type { Policy } from "../../../checks/policy.ts";
import { formatTerm } from "../../../evidence/licenses/spdx/format.ts";
import { formatSpec } from "../../../policy/config/package-spec.ts";
import { isScoped } from "../../../policy/config/scope.ts";

export interface Translation {
  readonly text: string;
  /** Each says what `about.toml` cannot say as the policy does. */
  readonly differences: readonly string[];
}

/** In `about.toml` a table is named after its crate, unless it has one of these names. */
const RESERVED = ["accepted", "private", "targets", "workarounds"];

/** Writes an `about.toml` that accepts the licenses of a policy, in its order and for the crates that it checks. */
export function aboutConfigFrom({ licenses, graph }: Policy): Translation {
  const accepted = unique(licenses.allow.map(({ license }) => formatTerm(license)));
  const { ignore, registries, ignoreSources } = licenses.private;
  const settings = Object.entries({
    targets: graph.targets.length > 0 && graph.targets.map(({ triple }) => triple),
    "ignore-dev-dependencies": !licenses.includeDev || graph.excludeDev,
    "ignore-build-dependencies": !licenses.includeBuild,
    private: ignore && { ignore, registries: unlessEmpty(registries) },
  });
  const exceptions = licenses.exceptions.filter(({ spec }) => !RESERVED.includes(spec.name));
  const lines = [
    "# The licenses that crates may be used under. Where a crate offers a choice, the earlier one is taken.",
    "accepted = [",
    ...accepted.map((license) => `    ${formatValue(license)},`),
    "]",
    ...settings.flatMap(([key, value]) => (value ? formatPair(key, value) : [])),
    ...[...groupBy(exceptions, ({ spec }) => spec.name)].flatMap(([name, entries]) => [
      "",
      `[${formatKey(name)}]`,
      formatPair("accepted", unique(entries.flatMap(({ allow }) => allow.map(formatTerm)))),
    ]),
  ];

  const widened = [
    ...licenses.allow.filter(isScoped).map(({ license }) => formatTerm(license)),
    ...exceptions
      .filter((entry) => isScoped(entry) || entry.spec.requirement?.length)
      .map(({ spec }) => formatSpec(spec)),
  ];
  const lost = [
    ...licenses.clarify.map(({ spec }) => `the clarification of ${spec.name} (\`deny about clarify\` drafts one)`),
    ...licenses.exceptions
      .filter((entry) => !exceptions.includes(entry))
      .map(({ spec }) => `the exception for ${spec.name}`),
    ...(ignore && ignoreSources.length > 0 ? ["private.ignore-sources"] : []),
    ...(graph.exclude.length > 0 ? ["graph.exclude"] : []),
  ];
  const differences = [
    widened.length > 0 && `about.toml cannot limit these to versions, members or kinds: ${unique(widened).join(", ")}`,
    lost.length > 0 && `about.toml lacks ${lost.join(", ")}`,
  ];
  return { text: `${lines.join("\n")}\n`, differences: differences.filter((each) => each !== false) };
}

function unique(items: readonly string[]): string[] {
  return [...new Set(items)];
}
