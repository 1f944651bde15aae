import type { KeyPlace } from "../../base/place.ts";
import type { Edit } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/nearest.ts";
import type { Problems } from "./problems.ts";
import { defaultSetting, isDefault, type Setting, type TableSetting } from "./setting.ts";
import { type JsonSchema, type Shape, wrongType } from "./shape.ts";

/** A field declares one key of a table. */
export interface Field<T> {
  readonly isRequired: boolean;
  /** A retired key is never suggested. */
  readonly isRetired?: boolean;
  read(setting: Setting | undefined, problems: Problems, parent: TableSetting): T | undefined;
  schema(): JsonSchema;
}

/** Fields are named in camelCase, and their keys in the file in kebab-case. */
export type Fields = Readonly<Record<string, Field<unknown>>>;

export type Table<F extends Fields> = { readonly [Name in keyof F]: F[Name] extends Field<infer T> ? T : never } & {
  readonly place: KeyPlace;
  /** Values that come from a default have no place. */
  readonly places: { readonly [Name in keyof F]?: KeyPlace };
};

export function required<T>(shape: Shape<T>, description: string): Field<T> {
  return {
    isRequired: true,
    read: (setting, problems) => setting && shape.read(setting, problems),
    schema: () => ({ ...shape.schema(), description }),
  };
}

export function optional<T>(shape: Shape<T>, description: string): Field<T | undefined> {
  return { ...required(shape, description), isRequired: false };
}

/** `fallback` is given as it would be written in the file, such as `"P90D"`, `[]` or `{}`. */
export function defaulted<T>(shape: Shape<T>, fallback: unknown, description: string): Field<T> {
  return {
    isRequired: false,
    read: (setting, problems) =>
      (setting && shape.read(setting, problems)) ?? shape.read(defaultSetting(fallback), problems),
    schema: () => ({ ...shape.schema(), description, default: fallback }),
  };
}

export interface TableOptions {
  /** The default is `deny`. */
  readonly unknownKeys?: "deny" | "warn" | "allow";
  /** Give this for a file whose keys are not in kebab-case. */
  readonly keyOf?: (name: string) => string;
}

export function table<F extends Fields>(fields: F, options: TableOptions = {}): Shape<Table<F>> {
  const { unknownKeys = "deny", keyOf = kebabCase } = options;
  let byKey: Keys | undefined;
  const keys = (): Keys =>
    (byKey ??= new Map(Object.entries(fields).map(([name, field]) => [keyOf(name), { name, field }])));
  return {
    read(setting, problems): Table<F> | undefined {
      if (setting.kind !== "table") return wrongType(setting, "a table", problems);
      if (unknownKeys !== "allow") reportUnknownKeys(setting, keys(), unknownKeys, problems);
      // Each field has read the value of its own name, which the compiler cannot follow through a loop.
      return readFields(setting, keys(), problems) as Table<F> | undefined;
    },
    schema(): JsonSchema {
      const needed = [...keys()].filter(([, { field }]) => field.isRequired).map(([key]) => key);
      return {
        type: "object",
        properties: Object.fromEntries([...keys()].map(([key, { field }]) => [key, field.schema()])),
        ...(needed.length > 0 && { required: needed }),
        additionalProperties: unknownKeys !== "deny",
      };
    },
  };
}

type Keys = ReadonlyMap<string, { readonly name: string; readonly field: Field<unknown> }>;

function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

function readFields(setting: TableSetting, keys: Keys, problems: Problems): object | undefined {
  const places: Record<string, KeyPlace> = {};
  const values: Record<string, unknown> = { place: setting.place, places };
  let isComplete = true;
  for (const [key, { name, field }] of keys) {
    const entry = setting.entries.get(key);
    if (entry && !isDefault(entry.place)) places[name] = entry.place;
    values[name] = field.read(entry, problems, setting);
    if (!field.isRequired || values[name] !== undefined) continue;
    isComplete = false;
    if (!entry) reportMissingKey(setting, key, problems);
  }
  return isComplete ? values : undefined;
}

export function reportMissingKey(setting: TableSetting, key: string, problems: Problems): undefined {
  return problems.error(setting.place, `the key '${key}' is missing`, {
    code: "missing-field",
    remedy: `add '${key}' to this table`,
  });
}

function reportUnknownKeys(setting: TableSetting, keys: Keys, level: "deny" | "warn", problems: Problems): void {
  for (const [key, entry] of setting.entries) {
    if (keys.has(key)) continue;
    const { place } = entry;
    const valid = [...keys].filter(([, { field }]) => !field.isRetired).map(([name]) => name);
    problems[level === "deny" ? "error" : "warn"]({ ...place, part: "key" }, `unknown key '${key}'`, {
      code: "unexpected-keys",
      remedy: didYouMean(key, valid) ?? `remove or move it; the keys here are ${valid.join(", ")}`,
      edits: respelling(entry, key.replaceAll("_", "-"), valid),
    });
  }
}

/** The first versions of cargo-deny wrote their keys with underscores. Any other likeness is only a guess. */
function respelling(entry: Setting, key: string, valid: readonly string[]): Edit[] | undefined {
  if (entry.kind !== "scalar" || !valid.includes(key)) return undefined;
  const { place, value } = entry;
  return [
    { kind: "set", place: { ...place, keyPath: place.keyPath.with(-1, key) }, value },
    { kind: "remove", place },
  ];
}
