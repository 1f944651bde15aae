import type { BundledWork } from "../../evidence/bundled/facts.ts";
import { findBundledWorks } from "../../evidence/bundled/reader.ts";
import { expressionOf } from "../../evidence/bundled/terms.ts";
import type { AttributedCrate, LicenseText, UsedLicense } from "../../evidence/licenses/attribution.ts";
import type { Licensee } from "../../evidence/licenses/spdx/expression.ts";
import { formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { missingTerms } from "../../evidence/licenses/spdx/satisfaction.ts";
import { textFamily } from "../../evidence/licenses/texts/results.ts";
import type { Project } from "../../project/graph/project.ts";
import { lazy } from "../lazy.ts";
import { chooseLicenses, isCovered, type LicensedCrate } from "./licensing.ts";

type StandardText = (id: string) => string | undefined;

/** Adds the texts and copyright holders of what each crate builds in. Both lists are in the same order. */
export async function addBundled(
  project: Project,
  crates: readonly AttributedCrate[],
  policies: readonly LicensedCrate[],
): Promise<readonly AttributedCrate[]> {
  const licenses = policies.map(({ crate, isClarified, stated }) => ({
    crate,
    applied: isClarified && stated ? { expression: stated } : undefined,
  }));
  const bundled = await findBundledWorks(project, licenses);
  if (bundled.size === 0) return crates;
  const { standardText } = await lazy.standardTexts();
  return crates.map((attributed, index) => {
    let { uses } = attributed;
    for (const work of bundled.get(attributed.crate) ?? []) {
      for (const licensee of licenseesOf(work, policies[index]?.accepted ?? [])) {
        uses = withTexts(uses, licensee, textsOf(work, licensee, standardText));
      }
    }
    return { ...attributed, uses };
  });
}

/** Whether the policy accepts a bundled license is for the check to say. Its notice is due either way. */
function licenseesOf({ license }: BundledWork, accepted: readonly Licensee[]): Licensee[] {
  const expression = expressionOf(license);
  const missing = missingTerms(expression.root, (term) => isCovered(term, accepted));
  return chooseLicenses(expression, [...accepted, ...missing.map(({ id, exception }) => ({ id, exception }))]) ?? [];
}

function textsOf(work: BundledWork, { id }: Licensee, standardText: StandardText): LicenseText[] {
  const bundled = { file: work.file, fileCount: work.fileCount };
  const own = work.texts.find(({ ids }) => ids.some((other) => textFamily(other) === textFamily(id)));
  const text = own?.text ?? standardText(id) ?? "";
  const words = text.replace(/\s+/g, " ");
  const holders = work.copyrights.filter((line) => !words.includes(line));
  const whole = [holders.join("\n"), text].filter(Boolean).join("\n\n");
  return whole === "" ? [] : [{ text: whole, origin: own ? "crate" : "standard", path: own?.path, bundled }];
}

/** A text that the crate's own search has found already gives way to the one with all holders. */
function withTexts(uses: readonly UsedLicense[], licensee: Licensee, texts: readonly LicenseText[]): UsedLicense[] {
  const known = uses.find((use) => formatTerm(use.licensee) === formatTerm(licensee));
  if (!known) return [...uses, { licensee, texts }];
  const kept = known.texts.filter(
    (old) =>
      !texts.some(
        ({ text }) => text === old.text || (!old.bundled && text.endsWith(old.text) && old.origin === "crate"),
      ),
  );
  return uses.map((use) => (use === known ? { licensee, texts: [...kept, ...texts] } : use));
}
