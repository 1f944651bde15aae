/** These modules load only for the command or flag that needs them. `command-table.ts` has the commands. */
export const lazy = {
  auditBinaries: () => import("./audit/binaries.ts"),
  auditFix: () => import("./audit/fix.ts"),
  deny: () => import("./program.ts"),
  staged: () => import("../jobs/check/since/staged.ts"),
  targets: () => import("../jobs/check/targets.ts"),
  vetActions: () => import("./vet/actions.ts"),
};
