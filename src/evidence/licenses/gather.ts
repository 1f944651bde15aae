import { Failure } from "../../base/failure.ts";
import { specMatcher } from "../../policy/config/package-spec.ts";
import type { PackageFacts } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { type Clarification, type Clarified, clarify } from "./clarification.ts";
import { type ExaminedFile, examineLicenseFiles, type FileSearch } from "./examination.ts";
import { type LicenseField, readLicenseField } from "./field.ts";
import { allOf, type Expression } from "./spdx/expression.ts";

export interface GatherRules {
  readonly clarify: readonly Clarification[];
  readonly confidenceThreshold: number;
}

export interface CrateLicense extends Clarified {
  readonly crate: Crate;
  /** It comes from a clarification, else the field, else the recognised files. An unlicensed crate has none. */
  readonly expression: Expression | undefined;
  readonly field: LicenseField | undefined;
  /** Files are read only if neither a clarification nor the field gives an expression. */
  readonly recognisedFiles: readonly ExaminedFile[];
  readonly unrecognisedFiles: readonly ExaminedFile[];
}

const UNCLARIFIED: Clarified = { applied: undefined, mismatches: [] };

/** Finds the license of each crate, in order. A crate's files are opened only if its manifest is not enough. */
export async function gatherLicenses(
  project: Project,
  crates: readonly Crate[],
  rules: GatherRules,
): Promise<CrateLicense[]> {
  const { store } = project;
  const facts = await store.facts(crates);
  const clarificationsOf = specMatcher(rules.clarify);
  const licenses: CrateLicense[] = [];
  const searches: FileSearch[] = [];
  for (const [index, crate] of crates.entries()) {
    const candidates = clarificationsOf(crate);
    const clarified = candidates.length > 0 ? await clarify(store, crate, candidates) : UNCLARIFIED;
    const license = declaredLicense(crate, facts[index]?.license, clarified);
    licenses.push(license);
    if (!license.expression) searches.push({ crate, namedPaths: namedPaths(license, facts[index]) });
  }

  if (searches.length === 0) return licenses;
  const found = await examineLicenseFiles(project, searches);
  return licenses.map((license) => {
    const files = found.get(license.crate);
    return files ? withFiles(license, files, rules.confidenceThreshold) : license;
  });
}

function declaredLicense(crate: Crate, text: string | undefined, { applied, mismatches }: Clarified): CrateLicense {
  const field = text === undefined ? undefined : readLicenseField(text);
  const excess = applied ? undefined : field?.problems.find(({ isTooLarge }) => isTooLarge);
  if (excess) {
    throw new Failure(`cannot read the license of ${crate.name}@${crate.version}: ${excess.problem}`, {
      remedy: "state its license in a [[licenses.clarify]] entry",
    });
  }
  const expression = applied?.expression ?? field?.expression;
  return { crate, expression, field, applied, mismatches, recognisedFiles: [], unrecognisedFiles: [] };
}

/** A file that a lapsed clarification pins is a license file by the policy's own word. */
function namedPaths({ mismatches }: CrateLicense, facts: PackageFacts | undefined): string[] {
  const pinned = mismatches.flatMap(({ clarification: { licenseFiles }, file }) =>
    licenseFiles.slice(0, licenseFiles.indexOf(file) + 1).map(({ path }) => path),
  );
  return facts?.licenseFile === undefined ? pinned : [facts.licenseFile, ...pinned];
}

function withFiles(license: CrateLicense, files: readonly ExaminedFile[], threshold: number): CrateLicense {
  const isRecognised = ({ match }: ExaminedFile): boolean => match !== undefined && match.score >= threshold;
  const recognisedFiles = files.filter(isRecognised);
  const ids = new Set(recognisedFiles.flatMap(({ match }) => match?.id ?? []));
  return {
    ...license,
    // Nothing says that the files are alternatives, so all of them bind.
    expression: ids.size > 0 ? allOf([...ids]) : undefined,
    recognisedFiles,
    unrecognisedFiles: files.filter((file) => !isRecognised(file)),
  };
}
