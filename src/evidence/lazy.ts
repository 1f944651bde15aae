/** These modules hold large tables of license texts. */
export const lazy = {
  detection: () => import("./licenses/spdx/detection/detect.ts"),
  textScan: () => import("./licenses/texts/scan.ts"),
};
