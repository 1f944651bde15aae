import { formatValue } from "../../base/toml/format.ts";
import { formatHash, type Mismatch } from "../../evidence/licenses/clarification.ts";
import type { ExaminedFile } from "../../evidence/licenses/examination.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { formatExpression } from "../../evidence/licenses/spdx/format.ts";
import { isDeprecated } from "../../evidence/licenses/spdx/ids.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse, type Fact, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { licensesCodes } from "./codes.ts";
import { crateLabel, fieldLabel, type LicenseWithManifest } from "./places.ts";
import { suggestId } from "./spdx-shapes.ts";

const { raise } = licensesCodes;

/** Reports what was amiss with the manifest and files of a crate that no clarification speaks for. */
export function checkGathering(license: LicenseWithManifest, threshold: number): Diagnostic[] {
  if (license.applied) return [];
  return [
    ...checkField(license),
    ...license.unrecognisedFiles.map((file) => unrecognised(license, file, threshold)),
    ...(license.expression ? [] : unlicensed(license)),
  ];
}

function checkField(license: LicenseWithManifest): Diagnostic[] {
  const { crate, field } = license;
  if (field?.expression && field.problems.length === 0) return [];
  const subjects = [{ crate }];
  const facts = field && [stated([field.text], `its license field is "${field.text}"`)];
  const identity = aboutUse(crate, { facts });
  const remedy = isOwn(license) ? fieldRemedy(license) : unlessUnlicensed(license);
  if (!field) {
    const labels = crateLabel(license, "");
    return [
      raise("no-license-field", {
        message: `${nameAndVersion(crate)} has no license field`,
        identity,
        subjects,
        labels,
        remedy,
      }),
    ];
  }
  if (field.text === "") {
    const message = `the license field of ${nameAndVersion(crate)} is empty`;
    return [raise("empty-license-field", { message, identity, subjects, labels: fieldLabel(license, ""), remedy })];
  }
  return field.problems.map((problem) =>
    raise("parse-error", {
      message: `the license field of ${nameAndVersion(crate)} is not a valid SPDX expression`,
      identity,
      subjects,
      labels: fieldLabel(license, problem.problem, problem.span),
      notes: [field.expression ? `it is read as ${formatExpression(field.expression)}` : "its license files decide"],
      remedy: (isOwn(license) && suggestId(problem, field.text)) || remedy,
    }),
  );
}

function unrecognised(license: LicenseWithManifest, file: ExaminedFile, threshold: number): Diagnostic {
  const { path, hash, match } = file;
  const { crate } = license;
  const likeness = match
    ? `it is most like ${match.id}, with a score of ${match.score.toFixed(3)} where ${threshold} is needed`
    : "it is like no license on the SPDX list";
  return licensesCodes.raise("gather-failure", {
    message: `the license file '${path}' of ${nameAndVersion(crate)} ${hash === undefined ? "is missing" : "was not recognised"}`,
    identity: aboutUse(crate, { details: [path], facts: [fileFact(file)] }),
    // A file that was read but not recognised is known by its hash, so it may be old.
    couldNotCheck: hash === undefined,
    subjects: [{ crate }],
    labels: crateLabel(license, ""),
    notes: hash === undefined ? [] : [likeness, "its terms are not part of the verdict"],
    remedy: unlessUnlicensed(license),
  });
}

function fileFact({ path, hash }: ExaminedFile): Fact {
  return stated(
    [path, String(hash)],
    `its license file '${path}' ${hash === undefined ? "is missing" : "has other terms"}`,
  );
}

/** Raises a warning and an error, as in cargo-deny, so that the counts of the two tools agree. */
function unlicensed(license: LicenseWithManifest): Diagnostic[] {
  const { crate, unrecognisedFiles } = license;
  const subjects = [{ crate }];
  const labels = crateLabel(license, "");
  const identity = aboutUse(crate, { facts: unrecognisedFiles.map(fileFact) });
  const files = unrecognisedFiles.length > 0 ? "none of its license files was recognised" : "it has no license file";
  const notes = [`it has no usable license field, and ${files}`];
  const remedy = isOwn(license)
    ? "give it a license field, or give it publish = false and set licenses.private.ignore = true"
    : clarifyRemedy(license);
  return [
    raise(
      "unlicensed",
      { message: `found no license for ${nameAndVersion(crate)}`, identity, subjects, labels, notes },
      "warning",
    ),
    raise("unlicensed", { message: `${nameAndVersion(crate)} is unlicensed`, identity, subjects, labels, remedy }),
  ];
}

function isOwn({ crate }: LicenseWithManifest): boolean {
  return crate.source.kind === "path";
}

function fieldRemedy(license: CrateLicense): string {
  return `write license = "${likelyExpression(license)}" in its [package]`;
}

/** For an unlicensed crate, the error that follows gives this remedy. */
function unlessUnlicensed(license: CrateLicense): string | undefined {
  return license.expression && clarifyRemedy(license);
}

/** Returns a placeholder, unless the files leave no doubt. */
function likelyExpression({ expression, recognisedFiles, unrecognisedFiles }: CrateLicense): string {
  // A deprecated id, which some GPL texts are known by, would be refused where it is pasted.
  const isCurrent = !expression?.terms.some(({ id }) => isDeprecated(id));
  const isKnown = recognisedFiles.length > 0 && unrecognisedFiles.length === 0 && isCurrent;
  return expression && isKnown ? expression.text : "SPDX-EXPRESSION";
}

function clarifyRemedy(license: CrateLicense): string {
  return `read its terms, then add to licenses.clarify: ${clarificationFor(license)}`;
}

/** Writes an entry to paste, with the hashes filled in. */
export function clarificationFor(license: CrateLicense): string {
  const { crate, recognisedFiles, unrecognisedFiles } = license;
  const files = [...recognisedFiles, ...unrecognisedFiles].flatMap(({ path, hash }) =>
    hash === undefined ? [] : [`{ path = ${formatValue(path)}, hash = ${formatHash(hash)} }`],
  );
  const text = likelyExpression(license);
  return `{ crate = ${formatValue(crate.name)}, expression = "${text}", license-files = [${files.join(", ")}] }`;
}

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
