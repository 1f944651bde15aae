import type { KeyPlace } from "../../base/place.ts";
import { isTable, parseToml } from "../../base/toml/parse.ts";
import type { Edit } from "../diagnostics/diagnostic.ts";
import { withSetting } from "./merge.ts";
import { plainValue, type TableSetting } from "./setting.ts";
import { anything } from "./shape.ts";
import { type Field, type Fields, optional } from "./table.ts";

export interface Migration {
  /** The remedy says exactly what to write instead, or that the key can simply be deleted. */
  readonly remedy: string;
  /** `deny fix` makes these edits. By default it deletes the key; give `[]` if only a person can decide. */
  readonly edits?: readonly Edit[];
}

/** Gives the key beside this one, or below that. */
export function placeBeside(place: KeyPlace, ...keys: string[]): KeyPlace {
  return { file: place.file, keyPath: [...place.keyPath.slice(0, -1), ...keys] };
}

/** Under `version = 2`, cargo-deny 0.14 and 0.15 passed over the keys of a section that they were about to remove. */
export function wasIgnored({ file, keyPath }: KeyPlace): boolean {
  const section = parseToml(file)[String(keyPath[0])];
  return isTable(section) && Number(section.version) >= 2;
}

/** Declares a key that is refused. `migrate` gets its value as written. */
export function removed(
  description: string,
  migrate: (value: unknown, place: KeyPlace, parent: TableSetting) => Migration,
): Field<undefined> {
  return {
    isRequired: false,
    isRetired: true,
    read(setting, problems, parent): undefined {
      if (!setting) return undefined;
      const { place } = setting;
      const { remedy, edits = [{ kind: "remove", place }] } = migrate(plainValue(setting), place, parent);
      return problems.error({ ...place, part: "key" }, `the key '${place.keyPath.join(".")}' has been removed`, {
        code: "deprecated",
        notes: [description],
        remedy,
        edits,
      });
    },
    schema: () => ({ description: `Removed. ${description}`, deprecated: true, not: {} }),
  };
}

/** Declares a key that works with a warning. If `movedTo` gives its new path, `deny fix` moves it. */
export function deprecated<T>(field: Field<T>, remedy: string, movedTo?: readonly string[]): Field<T> {
  return {
    isRequired: false,
    isRetired: true,
    read(setting, problems, parent): T | undefined {
      if (setting) {
        const { place } = setting;
        problems.warn({ ...place, part: "key" }, `the key '${place.keyPath.join(".")}' is deprecated`, {
          code: "deprecated",
          remedy,
          edits: movedTo ? [{ kind: "move", place, keyPath: movedTo }] : [],
        });
      }
      return field.read(setting, problems, parent);
    },
    schema: () => ({ ...field.schema(), deprecated: true }),
  };
}

/** These keys are deprecated at the top of the file. Each maps to the section where it belongs. */
const MOVED = Object.entries({
  targets: "graph",
  exclude: "graph",
  features: "graph",
  "all-features": "graph",
  "no-default-features": "graph",
  "exclude-dev": "graph",
  "feature-depth": "output",
});

/** These fields only warn. The values are validated in their new places, to which `withMovedKeys` copies them. */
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
