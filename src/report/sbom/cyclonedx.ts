import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import { type Advisory, pageOf } from "../../evidence/advisories/advisory.ts";
import { ratingOf } from "../../evidence/advisories/cvss/rating.ts";
import { scoreOf } from "../../evidence/advisories/cvss/score.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { formatExpression } from "../../evidence/licenses/spdx/format.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { webAddress } from "./addresses.ts";
import { type Bill, type Component, ignoreReason, unlessEmpty, uuidOf } from "./bill.ts";

const WORKSPACE = "workspace";

/** Writes a CycloneDX 1.6 document. */
export function cycloneDx(bill: Bill): object {
  const components = [...bill.components.values()];
  const roots = components.filter(({ crate }) => crate.isRoot);
  const subject = roots.length === 1 ? roots[0] : undefined;
  const idsOf = (crates: readonly Crate[]): string[] =>
    [...new Set(crates)].flatMap((crate) => bill.components.get(crate)?.id ?? []);
  const content = {
    metadata: {
      timestamp: bill.createdAt,
      tools: { components: [{ type: "application", name: "deny", version: bill.toolVersion }] },
      component: subject
        ? { ...componentOf(subject), name: bill.name }
        : { type: "application", "bom-ref": WORKSPACE, name: bill.name },
    },
    components: components.filter((component) => component !== subject).map(componentOf),
    dependencies: [
      ...(subject ? [] : [{ ref: WORKSPACE, dependsOn: roots.map(({ id }) => id) }]),
      ...components.map(({ id, crate }) => ({
        ref: id,
        dependsOn: idsOf(crate.dependencies.map(({ to }) => to).filter((to) => to !== crate)),
      })),
    ],
    vulnerabilities: bill.advisories && vulnerabilitiesOf(bill, bill.advisories),
  };
  return {
    $schema: "http://cyclonedx.org/schema/bom-1.6.schema.json",
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    serialNumber: `urn:uuid:${uuidOf(content)}`,
    version: 1,
    ...content,
  };
}

function componentOf(component: Component): object {
  const { name, version, checksum } = component.crate;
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
    authors: unlessEmpty(component.authors),
    scope: component.isShipped ? "required" : "excluded",
    hashes: checksum && [{ alg: "SHA-256", content: checksum }],
    licenses: licensesOf(component.license),
    purl: component.purl,
    externalReferences: unlessEmpty(references.filter(({ url }) => url)),
  };
}

function licensesOf({ expression, field }: CrateLicense): object[] | undefined {
  if (!expression) return field?.text ? [{ license: { name: field.text, acknowledgement: "declared" } }] : undefined;
  const acknowledgement = expression === field?.expression ? "declared" : "concluded";
  return [{ expression: formatExpression(expression), acknowledgement }];
}

const CVSS_METHODS: Readonly<Record<string, string>> = { "3.0": "CVSSv3", "3.1": "CVSSv31", "4.0": "CVSSv4" };

/** Each advisory gets an entry for each crate name, or two if it is ignored for only some versions. */
function vulnerabilitiesOf(bill: Bill, findings: readonly Judged[]): object[] {
  return [...groupBy(findings, ({ advisory, isIgnored }) => `${advisory.id} ${advisory.package} ${isIgnored}`)]
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([, group]) => {
      const affects = [...new Set(group.map(({ crate }) => bill.components.get(crate)?.id))].map((ref) => ({ ref }));
      return group.slice(0, 1).map((finding) => ({
        ...describe(finding.advisory),
        analysis: finding.isIgnored ? { state: bill.ignoredAs, detail: ignoreReason(finding) } : { state: "in_triage" },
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
