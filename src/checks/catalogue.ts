import type { Code } from "../policy/diagnostics/code.ts";
import { advisoriesCodes } from "./advisories/codes.ts";
import { bansCodes } from "./bans/codes.ts";
import { licensesCodes } from "./licenses/codes.ts";
import { reviewCodes } from "./review/codes.ts";
import { sourcesCodes } from "./sources/codes.ts";
import { vetCodes } from "./vet/codes.ts";

/** Lists every code that a check can raise. */
export const CATALOGUE: readonly Code[] = [
  advisoriesCodes,
  bansCodes,
  licensesCodes,
  sourcesCodes,
  vetCodes,
  reviewCodes,
].flatMap(({ all }) => all);
