import { Failure } from "../../base/failure.ts";
import { splitWords } from "../cargo/config.ts";
import { parseFeatureValue } from "../cargo/features.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { LockedNode } from "./locked-graph.ts";
import type { GraphOptions } from "./project.ts";

/** Works out the feature values that Cargo's three feature flags ask of each of these members. */
export function requestedFeatures(
  workspace: Workspace,
  members: readonly LockedNode[],
  options: GraphOptions,
): Map<LockedNode, string[]> {
  const wanted = (options.features ?? []).flatMap((list) => splitWords(list.replaceAll(",", " ")));
  // Under resolver 1 the flags are about the current package, and only `member/feature` reaches another.
  const focus = workspace.resolver === 1 ? workspace.current : undefined;
  const unmatched = new Set(wanted);
  const requests = new Map<LockedNode, string[]>();
  for (const member of members) {
    const inFocus = !focus || member.package.manifest === focus;
    const values = options.allFeatures ? [...member.features.keys()] : [];
    if (!(inFocus && options.noDefaultFeatures) && member.features.has("default")) values.push("default");
    for (const text of wanted) {
      const value = focus ? readUnderResolver1(text, member, inFocus, members) : readForAnyMember(text, member);
      if (value === undefined) continue;
      values.push(value);
      unmatched.delete(text);
    }
    requests.set(member, values);
  }
  if (unmatched.size === 0) return requests;
  throw new Failure(`no selected member of ${workspace.file.path} has the feature '${[...unmatched].join("', '")}'`, {
    remedy: "correct --features, or graph.features in the policy",
  });
}

function readForAnyMember(text: string, member: LockedNode): string | undefined {
  const value = parseFeatureValue(text);
  if (value.kind === "dependency") return undefined;
  if (value.kind === "forward" && member.declarations.some(({ key }) => key === value.key)) return text;
  const isAddressed = value.kind === "feature" || value.key === member.package.name;
  return isAddressed && member.features.has(value.feature) ? value.feature : undefined;
}

function readUnderResolver1(
  text: string,
  member: LockedNode,
  isCurrent: boolean,
  members: readonly LockedNode[],
): string | undefined {
  const value = parseFeatureValue(text);
  const addressee = value.kind === "forward" ? members.find((other) => other.package.name === value.key) : undefined;
  if (!addressee || value.kind !== "forward") return isCurrent ? readForAnyMember(text, member) : undefined;
  return addressee === member && member.features.has(value.feature) ? value.feature : undefined;
}
