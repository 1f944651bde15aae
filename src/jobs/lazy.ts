/** These modules serve a flag or a case that most runs of their job do not meet. */
export const lazy = {
  standardTexts: () => import("../evidence/licenses/spdx/texts.ts"),
  baseline: () => import("./check/since/baseline.ts"),
  checkAll: () => import("./check/workspaces/check-all.ts"),
  diffAll: () => import("./diff/diff-all.ts"),
  diff: () => import("./diff/diff.ts"),
  targets: () => import("./check/targets.ts"),
  remotePolicy: () => import("../policy/config/remote-policy.ts"),
  vetReview: () => import("./vet/review.ts"),
  vetEdit: () => import("./vet/edit.ts"),
  vetNetwork: () => import("../evidence/audits/remote/refresh.ts"),
};
