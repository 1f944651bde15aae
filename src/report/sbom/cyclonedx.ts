import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import { unlessEmpty } from "../../base/unless-empty.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import { type Advisory, pageOf } from "../../evidence/advisories/advisory.ts";
import { ratingOf } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import { joinLicenses } from "../../evidence/bundled/terms.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { formatExpression } from "../../evidence/licenses/spdx/format.ts";
import type { Party } from "../../policy/config/party.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { webAddress } from "./addresses.ts";
import { analysisOf, type Bill, type Component, type Supplier, uuidOf } from "./bill.ts";

const WORKSPACE = "workspace";

/** The documents differ only in the version that they declare. */
export const CYCLONEDX_VERSIONS = ["1.6", "1.7"] as const;

export function cycloneDx(bill: Bill, specVersion: (typeof CYCLONEDX_VERSIONS)[number] = "1.6"): object {
  const components = [...bill.components.values()];
  const roots = components.filter(({ crate }) => crate.isRoot);
  const subject = roots.length === 1 ? roots[0] : undefined;
  const idsOf = (crates: readonly Crate[]): string[] =>
    [...new Set(crates)].flatMap((crate) => bill.components.get(crate)?.id ?? []);
  const { incomplete } = bill.omissions;
  const content = {
    metadata: {
      timestamp: bill.createdAt,
      lifecycles: [{ phase: bill.lifecycle }],
      authors: bill.author && [contactOf(bill.author)],
      supplier: bill.supplier && entityOf(bill.supplier),
      properties: propertiesOf(bill),
      tools: { components: [{ type: "application", name: "deny", version: bill.toolVersion }] },
      component: subject ? { ...componentOf(subject), name: bill.name } : workspaceOf(bill, roots),
    },
    components: components.filter((component) => component !== subject).map(componentOf),
    dependencies: [
      ...(subject ? [] : [{ ref: WORKSPACE, dependsOn: roots.map(({ id }) => id) }]),
      ...components.map(({ id, crate }) => ({
        ref: id,
        dependsOn: idsOf(crate.dependencies.map(({ to }) => to).filter((to) => to !== crate)),
      })),
    ],
    compositions: [
      incomplete.length > 0
        ? { aggregate: "incomplete", dependencies: idsOf(incomplete) }
        : { aggregate: "complete", dependencies: [subject?.id ?? WORKSPACE] },
    ],
    vulnerabilities: bill.advisories && vulnerabilitiesOf(bill, bill.advisories),
  };
  return {
    $schema: `http://cyclonedx.org/schema/bom-${specVersion}.schema.json`,
    bomFormat: "CycloneDX",
    specVersion,
    serialNumber: `urn:uuid:${uuidOf({ specVersion, ...content })}`,
    version: 1,
    ...content,
  };
}

/** GitLab looks for vulnerabilities only in a document with its properties. */
function propertiesOf({ lockfilePath, omissions }: Bill): object[] {
  return [
    { name: "gitlab:meta:schema_version", value: "1" },
    { name: "gitlab:dependency_scanning:input_file:path", value: lockfilePath },
    { name: "gitlab:dependency_scanning:package_manager:name", value: "cargo" },
    { name: "gitlab:dependency_scanning:language:name", value: "Rust" },
    ...omissions.statements.map((value) => ({ name: "deny:left-out", value })),
  ];
}

/** A workspace has a version only if all its roots agree on one. */
function workspaceOf({ name, supplier }: Bill, roots: readonly Component[]): object {
  const [version, other] = new Set(roots.map(({ crate }) => crate.version));
  return {
    type: "application",
    "bom-ref": WORKSPACE,
    name,
    version: other === undefined ? version : undefined,
    supplier: supplier && entityOf(supplier),
  };
}

function contactOf({ name, email }: Party): object {
  return { name, email };
}

function entityOf({ name, email, url }: Omit<Supplier, "basis">): object {
  return { name, url: url && [url], contact: email && [{ email }] };
}

function componentOf(component: Component): object {
  const { name, version, checksum } = component.crate;
  const { supplier } = component;
  const references = [
    { type: "vcs", url: component.repository },
    { type: "website", url: component.homepage },
  ];
  return {
    type: component.isProgram ? "application" : "library",
    "bom-ref": component.id,
    name,
    version,
    description: component.description,
    supplier: supplier && entityOf(supplier),
    authors: unlessEmpty(component.authors.map(contactOf)),
    scope: component.isShipped ? "required" : "excluded",
    hashes: checksum && [{ alg: "SHA-256", content: checksum }],
    licenses: licensesOf(component.license),
    copyright: component.copyrights.join("\n") || undefined,
    purl: component.purl,
    externalReferences: unlessEmpty(references.filter(({ url }) => url)),
    properties: unlessEmpty([
      ...(supplier ? [{ name: "deny:supplier-basis", value: supplier.basis }] : []),
      ...component.bundled.map(({ license, path }) => ({
        name: "deny:bundled-license",
        value: `${license} in ${path}`,
      })),
      ...component.licenseGaps.map((value) => ({ name: "deny:left-out", value })),
    ]),
    evidence: evidenceOf(component),
  };
}

/** What was found in a crate's files stands apart from what the crate declares. */
function evidenceOf({ bundled }: Component): object | undefined {
  if (bundled.length === 0) return undefined;
  const copyrights = new Set(bundled.flatMap((work) => work.copyrights));
  return {
    licenses: [
      {
        expression: joinLicenses(
          bundled.map(({ license }) => license),
          "AND",
        ),
      },
    ],
    copyright: unlessEmpty([...copyrights].map((text) => ({ text }))),
  };
}

function licensesOf({ expression, field }: CrateLicense): object[] | undefined {
  if (!expression) return field?.text ? [{ license: { name: field.text, acknowledgement: "declared" } }] : undefined;
  const acknowledgement = expression === field?.expression ? "declared" : "concluded";
  return [{ expression: formatExpression(expression), acknowledgement }];
}

const CVSS_METHODS: Readonly<Record<string, string>> = { "3.0": "CVSSv3", "3.1": "CVSSv31", "4.0": "CVSSv4" };

/** Each advisory gets an entry for each crate name, or several if the policy says different things of its versions. */
function vulnerabilitiesOf(bill: Bill, findings: readonly Judged[]): object[] {
  const keyOf = (finding: Judged): string =>
    [finding.advisory.id, finding.advisory.package, finding.isIgnored, JSON.stringify(analysisOf(finding, bill))].join(
      " ",
    );
  return [...groupBy(findings, keyOf)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, group]) => {
      const affects = [...new Set(group.map(({ crate }) => bill.components.get(crate)?.id))].map((ref) => ({ ref }));
      return group.slice(0, 1).map((finding) => ({
        ...describe(finding.advisory),
        analysis: analysisOf(finding, bill),
        affects,
      }));
    });
}

function describe(advisory: Advisory): object {
  const { id, title, description, date, aliases, informational, versions } = advisory;
  const links = [advisory.url, ...advisory.references].flatMap((link) => webAddress(link) ?? []);
  return {
    id,
    source: sourceOf(id),
    references: unlessEmpty(aliases.map((alias) => ({ id: alias, source: sourceOf(alias) }))),
    ratings: ratingsOf(advisory),
    description: title,
    detail: description,
    recommendation: versions.patched.length > 0 ? `Upgrade to ${versions.patched.join(" or ")}.` : undefined,
    advisories: unlessEmpty(links.map((url) => ({ url }))),
    published: `${date}T00:00:00Z`,
    properties: informational && [{ name: "rustsec:informational", value: informational }],
  };
}

function sourceOf(id: string): object {
  return { name: id.split("-", 1)[0], url: webAddress(pageOf(id)) };
}

function ratingsOf({ cvss, rating }: Advisory): object[] | undefined {
  const score = scoreOf(cvss);
  if (score === undefined) return rating && [{ severity: rating, method: "other" }];
  const method = CVSS_METHODS[/^CVSS:([\d.]+)/.exec(cvss ?? "")?.[1] ?? ""] ?? "other";
  return [{ score, severity: ratingOf(score), method, vector: cvss }];
}
