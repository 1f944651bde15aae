/** These modules serve a download, an archive or a flag, which a warm run does without. */
export const lazy = {
  targetFilter: () => import("./graph/target-filter.ts"),
  runCargo: () => import("./cargo/run-cargo.ts"),
  exactGraph: () => import("./graph/exact/build-exact-graph.ts"),
  savedMetadata: () => import("./graph/saved-metadata.ts"),
  registryClient: () => import("./registry/remote/connect.ts"),
  cargoClone: () => import("./registry/index/cargo-clone.ts"),
  makeCheckout: () => import("./registry/checkouts/make-checkout.ts"),
  archiveFiles: () => import("./registry/contents/archive-files.ts"),
  obtainArchive: () => import("./registry/remote/obtain-archive.ts"),
};
