import { withSetting } from "./merge.ts";
import { deprecated } from "./retired.ts";
import type { TableSetting } from "./setting.ts";
import { anything } from "./shape.ts";
import { type Fields, optional } from "./table.ts";

/** Keys that once stood at the top of the file, each with the section that holds it now. */
const MOVED = Object.entries({
  targets: "graph",
  exclude: "graph",
  features: "graph",
  "all-features": "graph",
  "no-default-features": "graph",
  "exclude-dev": "graph",
  "feature-depth": "output",
});

/** These only warn. The values are validated in their new places, to which `withMovedKeys` copies them. */
export function movedFields(): Fields {
  return Object.fromEntries(
    MOVED.map(([key, section]) => {
      const field = optional(anything, `The old place of \`${section}.${key}\`, which it overrides.`);
      return [key, deprecated(field, `move it into [${section}]`, [section, key])];
    }),
  );
}

export function withMovedKeys(settings: TableSetting): TableSetting {
  return MOVED.reduce((result, [key, section]) => {
    const old = settings.entries.get(key);
    return old ? withSetting(result, section, key, old) : result;
  }, settings);
}
