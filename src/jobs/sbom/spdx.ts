import { groupBy } from "../../base/group-by.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import { pageOf } from "../../evidence/advisories/advisory.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";
import { checkoutAddress, webAddress } from "./addresses.ts";
import { type Bill, unlessEmpty, uuidOf } from "./bill.ts";
import type { Author, Part } from "./inventory.ts";
import { LicenseSpeller, NO_ASSERTION } from "./spdx-licenses.ts";
import { ignoreReason } from "./vex.ts";

const DOCUMENT = "SPDXRef-DOCUMENT";
/** The hosts that SPDX's validator accepts in a download location. The package URL names any other. */
const PUBLIC_HOST = /^(?:https?|ssh|git):\/\/[^/]+\.[a-z]{2,5}(?::\d+)?\//i;

/** An SPDX 2.3 document. */
export function spdx(bill: Bill): object {
  const ids = elementIds(bill.parts.keys());
  const speller = new LicenseSpeller();
  const advisories = groupBy(bill.advisories ?? [], ({ crate }) => crate);
  const parts = [...bill.parts.values()];
  const content = {
    name: bill.name,
    creationInfo: { created: bill.createdAt, creators: [`Tool: deny-${bill.toolVersion}`] },
    packages: parts.map((part) => ({
      SPDXID: ids.get(part.crate),
      ...packageOf(part, speller, advisories.get(part.crate) ?? []),
    })),
    hasExtractedLicensingInfos: unlessEmpty(speller.definitions()),
    relationships: relationshipsOf(ids),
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

function packageOf(part: Part, speller: LicenseSpeller, findings: readonly Judged[]): object {
  const { name, version, checksum, source } = part.crate;
  const { field, expression } = part.license;
  const isOnAHost = source.kind === "git" && PUBLIC_HOST.test(source.url);
  return {
    name,
    versionInfo: version,
    description: part.description,
    originator: part.authors.map(formatAuthor)[0],
    homepage: part.homepage ?? part.repository,
    downloadLocation: isOnAHost ? checkoutAddress(source) : NO_ASSERTION,
    filesAnalyzed: false,
    checksums: checksum && [{ algorithm: "SHA256", checksumValue: checksum }],
    licenseDeclared: speller.spell(field?.expression),
    licenseConcluded: speller.spell(expression),
    licenseComments: field?.text && !field.expression ? `The manifest says: ${field.text}` : undefined,
    copyrightText: NO_ASSERTION,
    primaryPackagePurpose: part.isProgram ? "APPLICATION" : "LIBRARY",
    externalRefs: [
      { referenceCategory: "PACKAGE-MANAGER", referenceType: "purl", referenceLocator: part.purl },
      ...findings.map(advisoryReference),
    ],
  };
}

function formatAuthor({ name, email }: Author): string {
  return `Person: ${name.replace(/[()]/g, "") || "?"}${email ? ` (${email})` : ""}`;
}

/** SPDX 2.3 has no VEX, so the policy's word goes in the comment. */
function advisoryReference(finding: Judged): object {
  const { id, title, url } = finding.advisory;
  const page = webAddress(pageOf(id) ?? url);
  return {
    referenceCategory: page ? "SECURITY" : "OTHER",
    referenceType: page ? "advisory" : "advisory-id",
    referenceLocator: page ?? encodeURIComponent(id),
    comment: `${id}: ${title}${finding.isIgnored ? `\nIgnored: ${ignoreReason(finding)}` : ""}`,
  };
}

function relationshipsOf(ids: ReadonlyMap<Crate, string>): object[] {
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
  return [...relationships.values()];
}
