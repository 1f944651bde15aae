import { formatHash, type Mismatch } from "../../evidence/licenses/clarification.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { nameAndVersion } from "../../policy/diagnostics/crate-labels.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt } from "../../policy/diagnostics/label-at.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { licensesCodes } from "./codes.ts";

/** Reports the clarifications that match a crate but lapsed. */
export function checkClarifications({ crate, applied, mismatches }: CrateLicense): Diagnostic[] {
  return mismatches.flatMap((mismatch) => {
    if (mismatch.actualHash === undefined) return [missing(crate, mismatch)];
    // Several entries for one crate, told apart by their hashes, are the way to cover several of its versions.
    return applied ? [] : [stale(crate, mismatch, mismatch.actualHash)];
  });
}

function missing(crate: Crate, { file }: Mismatch): Diagnostic {
  return licensesCodes.raise("missing-clarification-file", {
    message: `${nameAndVersion(crate)} has no file '${file.path}', so its clarification does not apply`,
    identity: aboutUse(crate, { facts: [stated([file.path], `it has no file '${file.path}'`)] }),
    subjects: [{ crate }],
    labels: labelAt(file.places.path, "not in the crate"),
    remedy: "name the file that holds its license now, or limit the entry to other versions",
  });
}

function stale(crate: Crate, { file }: Mismatch, actualHash: number): Diagnostic {
  return licensesCodes.raise("stale-clarification", {
    message: `'${file.path}' of ${nameAndVersion(crate)} has changed, so its clarification does not apply`,
    identity: aboutUse(crate, {
      facts: [stated([file.path, formatHash(actualHash)], `'${file.path}' has changed again`)],
    }),
    subjects: [{ crate }],
    labels: labelAt(file.places.hash, `the file's hash is ${formatHash(actualHash)}, not ${formatHash(file.hash)}`),
    remedy: `read the file; if the expression still holds, write hash = ${formatHash(actualHash)}`,
  });
}
