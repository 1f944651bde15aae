import type { Workspace } from "../../cargo/workspace.ts";
import type { Scopes } from "../../config/scope.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { didYouMean } from "../../diagnostics/nearest.ts";
import { bansCodes } from "./codes.ts";
import type { BansConfig } from "./config.ts";

export function checkMemberGlobs({ members }: Workspace, { deny, allow }: BansConfig, scopes: Scopes): Diagnostic[] {
  const names = members.map(({ name }) => name);
  return [...deny, ...allow]
    .flatMap((entry) => scopes.unmatchedMembers(entry))
    .map(({ value, place }) =>
      bansCodes.raise("unmatched-member", {
        message: `'${value}' selects no workspace member`,
        labels: [{ place, message: "matches no member's name or directory" }],
        remedy: didYouMean(value, names) ?? "write a member's name, or its directory from the top of the workspace",
        unusedEntry: place,
      }),
    );
}
