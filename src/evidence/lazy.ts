/** These modules hold large tables of license texts. */
export const lazy = {
  bundleScan: () => import("./bundled/scan.ts"),
  detection: () => import("./licenses/spdx/detection/detect.ts"),
  textScan: () => import("./licenses/texts/scan.ts"),
};
