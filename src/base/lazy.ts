/** These modules serve a fetch or read a git repository, which a warm run does without. */
export const lazy = {
  updateClone: () => import("./git/update-clone.ts"),
  remoteTip: () => import("./git/remote-tip.ts"),
  cacheContents: () => import("./cache/contents.ts"),
  lock: () => import("./files/lock.ts"),
  headCommit: () => import("./git/head-commit.ts"),
  localRepository: () => import("./git/local-repository.ts"),
  httpClient: () => import("./net/http-client.ts"),
};

/** These libraries are slow to load. */
export const libraries = {
  socks: () => import("socks"),
  picomatch: () => import("picomatch"),
  chalk: () => import("chalk"),
};
