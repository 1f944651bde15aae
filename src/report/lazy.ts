/** Each output format but the human one loads only when it is chosen. */
export const lazy = {
  json: () => import("./json/reporter.ts"),
  github: () => import("./ci/github.ts"),
  sarif: () => import("./sarif/document.ts"),
  gitlab: () => import("./ci/gitlab.ts"),
  html: () => import("./html/page.ts"),
};
