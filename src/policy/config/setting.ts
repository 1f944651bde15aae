import { type KeyPlace, placeBelow, type TextFile } from "../../base/place.ts";
import { isTable, parseToml } from "../../base/toml/parse.ts";

/** A setting is a TOML value with its place, so trees from several files can be merged and rearranged. */
export type Setting = TableSetting | ListSetting | ScalarSetting;

export interface TableSetting {
  readonly kind: "table";
  readonly place: KeyPlace;
  readonly entries: ReadonlyMap<string, Setting>;
}

export interface ListSetting {
  readonly kind: "list";
  readonly place: KeyPlace;
  readonly items: readonly Setting[];
}

export interface ScalarSetting {
  readonly kind: "scalar";
  readonly place: KeyPlace;
  readonly value: unknown;
}

const DEFAULTS: TextFile = { path: "built-in defaults", text: "" };

/** A default is written in no file, so a label cannot point at it. */
export function isDefault(place: KeyPlace): boolean {
  return place.file === DEFAULTS;
}

export function defaultSetting(value: unknown): Setting {
  return settingOf(value, { file: DEFAULTS, keyPath: [] });
}

export function settingsIn(file: TextFile): TableSetting {
  return tableOf(parseToml(file), { file, keyPath: [] });
}

function settingOf(value: unknown, place: KeyPlace): Setting {
  if (isTable(value)) return tableOf(value, place);
  if (!Array.isArray(value)) return { kind: "scalar", place, value };
  return { kind: "list", place, items: value.map((item, index) => settingOf(item, placeBelow(place, index))) };
}

function tableOf(table: object, place: KeyPlace): TableSetting {
  const entries = new Map<string, Setting>();
  for (const [key, value] of Object.entries(table)) entries.set(key, settingOf(value, placeBelow(place, key)));
  return { kind: "table", place, entries };
}

/** Gives the value as the TOML parser gave it. */
export function plainValue(setting: Setting): unknown {
  if (setting.kind === "scalar") return setting.value;
  if (setting.kind === "list") return setting.items.map(plainValue);
  return Object.fromEntries([...setting.entries].map(([key, entry]) => [key, plainValue(entry)]));
}
