import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import { unlessEmpty } from "../../base/unless-empty.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import { pageOf } from "../../evidence/advisories/advisory.ts";
import type { Expression, Term } from "../../evidence/licenses/spdx/expression.ts";
import { formatClause, formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { isListedLicense, kindOfId } from "../../evidence/licenses/spdx/ids.ts";
import type { Party } from "../../policy/config/party.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";
import { checkoutAddress, webAddress } from "./addresses.ts";
import { analysisOf, type Bill, type Component, uuidOf } from "./bill.ts";

const DOCUMENT = "SPDXRef-DOCUMENT";
/** SPDX's validator accepts only such hosts in a download location. The package URL names any other. */
const PUBLIC_HOST = /^(?:https?|ssh|git):\/\/[^/]+\.[a-z]{2,5}(?::\d+)?\//i;

/** Writes an SPDX 2.3 document. */
export function spdx(bill: Bill): object {
  const ids = elementIds(bill.components.keys());
  const speller = new LicenseSpeller();
  const advisories = groupBy(bill.advisories ?? [], ({ crate }) => crate);
  const components = [...bill.components.values()];
  const content = {
    name: bill.name,
    creationInfo: {
      created: bill.createdAt,
      creators: [...(bill.author ? [formatParty(bill.author)] : []), `Tool: deny-${bill.toolVersion}`],
      // SPDX 2.3 has no field for either.
      comment: [`Life-cycle phase: ${bill.lifecycle}.`, ...bill.omissions.statements].join("\n"),
    },
    packages: components.map((component) => ({
      SPDXID: ids.get(component.crate),
      ...packageOf(
        component,
        speller,
        (advisories.get(component.crate) ?? []).map((finding) => advisoryReference(finding, bill)),
      ),
    })),
    hasExtractedLicensingInfos: unlessEmpty(speller.definitions()),
    relationships: relationshipsOf(ids, bill.omissions.incomplete),
  };
  return {
    spdxVersion: "SPDX-2.3",
    dataLicense: "CC0-1.0",
    SPDXID: DOCUMENT,
    documentNamespace: `https://spdx.org/spdxdocs/${encodeURIComponent(bill.name)}-${uuidOf(content)}`,
    ...content,
  };
}

/** An id may hold only letters, digits, dots and dashes, so `a_b` and `a-b` need a number to tell them apart. */
function elementIds(crates: Iterable<Crate>): Map<Crate, string> {
  const ids = new Map<Crate, string>();
  const taken = new Set<string>();
  for (const crate of crates) {
    const base = `SPDXRef-Package-${`${crate.name}-${crate.version}`.replace(/[^A-Za-z0-9.-]/g, "-")}`;
    let id = base;
    for (let number = 2; taken.has(id); number++) id = `${base}.${number}`;
    taken.add(id);
    ids.set(crate, id);
  }
  return ids;
}

function packageOf(component: Component, speller: LicenseSpeller, advisories: readonly object[]): object {
  const { name, version, checksum, source } = component.crate;
  const { field, expression } = component.license;
  const { supplier } = component;
  const unparsed = field?.text && !field.expression ? [`The manifest says: ${field.text}`] : [];
  const isOnAHost = source.kind === "git" && PUBLIC_HOST.test(source.url);
  return {
    name,
    versionInfo: version,
    description: component.description,
    supplier: supplier ? formatParty(supplier) : NO_ASSERTION,
    originator: component.authors.map(formatParty)[0],
    homepage: component.homepage ?? component.repository,
    downloadLocation: isOnAHost ? checkoutAddress(source) : NO_ASSERTION,
    filesAnalyzed: false,
    checksums: checksum && [{ algorithm: "SHA256", checksumValue: checksum }],
    licenseDeclared: speller.spell(field?.expression),
    licenseConcluded: speller.spell(expression),
    licenseComments: [...unparsed, ...component.licenseGaps].join("\n") || undefined,
    copyrightText: component.copyrights.join("\n") || NO_ASSERTION,
    attributionTexts: unlessEmpty(
      component.bundled.map(({ license, path, copyrights }) =>
        [`Bundles code or data under ${license}, as ${path} states.`, ...copyrights].join("\n"),
      ),
    ),
    comment: supplier && supplier.basis !== "stated" ? `The supplier is the ${supplier.basis}.` : undefined,
    primaryPackagePurpose: component.isProgram ? "APPLICATION" : "LIBRARY",
    externalRefs: [
      { referenceCategory: "PACKAGE-MANAGER", referenceType: "purl", referenceLocator: component.purl },
      ...advisories,
    ],
  };
}

function formatParty({ name, email, isOrganization }: Party): string {
  return `${isOrganization ? "Organization" : "Person"}: ${name.replace(/[()]/g, "") || "?"}${email ? ` (${email})` : ""}`;
}

/** SPDX 2.3 has no VEX, so the policy's word goes in the comment. */
function advisoryReference(finding: Judged, bill: Bill): object {
  const { state, justification, detail } = analysisOf(finding, bill);
  const status = `Status: ${state}${justification ? ` (${justification})` : ""}`;
  const { id, title, url } = finding.advisory;
  const page = webAddress(pageOf(id) ?? url);
  return {
    referenceCategory: page ? "SECURITY" : "OTHER",
    referenceType: page ? "advisory" : "advisory-id",
    referenceLocator: page ?? encodeURIComponent(id),
    comment: `${id}: ${title}${finding.isIgnored ? `\nIgnored: ${detail}\n${status}` : ""}`,
  };
}

function relationshipsOf(ids: ReadonlyMap<Crate, string>, incomplete: readonly Crate[]): object[] {
  const relationships = new Map<string, object>();
  const relate = (from: string | undefined, relationshipType: string, to: string | undefined): void => {
    relationships.set(`${from} ${relationshipType} ${to}`, {
      spdxElementId: from,
      relationshipType,
      relatedSpdxElement: to,
    });
  };
  for (const [crate, id] of ids) if (crate.isRoot) relate(DOCUMENT, "DESCRIBES", id);
  const edges: Edge[] = [...ids.keys()].flatMap(({ dependencies }) => dependencies);
  for (const { from, to, kind } of edges) {
    if (from === to) continue;
    if (kind === "normal") relate(ids.get(from), "DEPENDS_ON", ids.get(to));
    else relate(ids.get(to), kind === "dev" ? "DEV_DEPENDENCY_OF" : "BUILD_DEPENDENCY_OF", ids.get(from));
  }
  // This is how SPDX says that a package has dependencies which are not listed.
  for (const crate of incomplete) relate(ids.get(crate), "DEPENDS_ON", NO_ASSERTION);
  return [...relationships.values()];
}

const NO_ASSERTION = "NOASSERTION";

/** Spells expressions for an SPDX 2.3 document, which must define every license that is not on the list. */
class LicenseSpeller {
  private readonly unlisted = new Map<string, string>();

  spell(expression: Expression | undefined): string {
    if (!expression || expression.text.trim() === NO_ASSERTION) return NO_ASSERTION;
    return formatClause(expression.root, (term) => this.spellTerm(term));
  }

  /** Defines each unlisted license that has been spelt so far. */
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
