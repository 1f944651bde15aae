import { compareText } from "../../base/ordering.ts";
import type { Expression, Term } from "../../evidence/spdx/expression.ts";
import { formatClause, formatTerm } from "../../evidence/spdx/format.ts";
import { isListedLicense, kindOfId } from "../../evidence/spdx/ids.ts";

export const NO_ASSERTION = "NOASSERTION";

/** Spells expressions for an SPDX 2.3 document, which must define every license that is not on the list. */
export class LicenseSpeller {
  private readonly unlisted = new Map<string, string>();

  spell(expression: Expression | undefined): string {
    if (!expression || expression.text.trim() === NO_ASSERTION) return NO_ASSERTION;
    return formatClause(expression.root, (term) => this.spellTerm(term));
  }

  /** The definitions for all that has been spelt. */
  definitions(): object[] {
    return [...this.unlisted]
      .sort(([a], [b]) => compareText(a, b))
      .map(([licenseId, name]) => ({
        licenseId,
        name,
        extractedText: `The license is named ${name}; its terms are those in the files of each package that has it.`,
      }));
  }

  private spellTerm(term: Term): string {
    const written = formatTerm(term);
    if (isListedLicense(term.id) && (!term.exception || kindOfId(term.exception))) return written;
    // Version 2.3 has no AdditionRef, and a DocumentRef would need the other document's checksum.
    const id = `LicenseRef-${written.replace(/^LicenseRef-/, "").replace(/[^A-Za-z0-9.-]/g, "-")}`;
    this.unlisted.set(id, written);
    return id;
  }
}
