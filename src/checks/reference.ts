import { configCodes } from "../policy/config/codes.ts";
import { type KeyReference, keysOf } from "../policy/config/reference.ts";
import type { CodeDeclaration } from "../policy/diagnostics/code.ts";
import type { CheckName } from "../policy/diagnostics/diagnostic.ts";
import { CATALOGUE } from "./catalogue.ts";
import { policyShape } from "./policy.ts";

export interface CodeReference extends CodeDeclaration {
  readonly name: string;
  readonly check: CheckName | "config";
}

/** Lists the codes of the checks, then those about the config itself. */
export function allCodes(): CodeReference[] {
  const aboutConfig = Object.entries(configCodes).map(([name, code]) => ({ ...code, name, check: "config" as const }));
  return [...CATALOGUE, ...aboutConfig];
}

export function allKeys(): KeyReference[] {
  return keysOf(policyShape.schema());
}
