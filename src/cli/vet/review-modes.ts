import type { ValueType } from "../../evidence/audits/store/value-types.ts";

export const CUSTOM_URL = "custom_url=";

function modes(...names: readonly string[]): ValueType<string> {
  return {
    expected: `${names.join(", ")} or ${CUSTOM_URL}TEMPLATE`,
    read: (value) =>
      typeof value === "string" && (names.includes(value) || value.startsWith(CUSTOM_URL)) ? value : undefined,
  };
}

export const INSPECT_MODE: ValueType<string> = modes("local", "diff.rs", "crates.io");

export const DIFF_MODE: ValueType<string> = modes("local", "diff.rs");
