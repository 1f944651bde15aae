import type { CodeDeclaration } from "../diagnostics/code.ts";

/**
 * These codes are for problems in a config file. They belong to no check, and `-A`, `-W` and `-D` do not change them.
 */
export const configCodes = {
  custom: {
    severity: "error",
    summary: "A config value has the right type but cannot be understood.",
    explanation:
      "Raised for a malformed package spec, version requirement, duration, date and the like. " +
      "The diagnostic shows the accepted forms. No check runs until the value is corrected.",
  },
  deprecated: {
    severity: "warning",
    summary: "The config uses a key that has moved or was removed.",
    explanation:
      "A key that has moved still works and only warns. A removed key is an error, since passing over it would " +
      "change the policy in silence. The diagnostic shows what to write instead, and `deny fix` writes it.",
  },
  "missing-field": {
    severity: "error",
    summary: "A table in the config lacks a required key.",
    explanation: "Add the key that the diagnostic names. `deny explain KEY` describes each key.",
  },
  "unexpected-keys": {
    severity: "error",
    summary: "The config has a key that does not exist.",
    explanation:
      "A misspelt or misplaced key would leave a rule switched off, so every unknown key is refused. " +
      "The diagnostic names the nearest valid key. Correct the key, or move it under the right table header.",
  },
  "unexpected-value": {
    severity: "error",
    summary: "A config value is not one of the words that its key takes.",
    explanation: "Write one of the words that the diagnostic lists. They are case-sensitive.",
  },
  wanted: {
    severity: "error",
    summary: "A config value has the wrong type.",
    explanation:
      'Write a value of the type that the diagnostic names. A single entry of a list still needs brackets: `["MIT"]`.',
  },
} satisfies Record<string, CodeDeclaration>;

export type ConfigCode = keyof typeof configCodes;
