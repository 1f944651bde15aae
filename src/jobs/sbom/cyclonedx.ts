import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import { formatExpression } from "../../evidence/spdx/format.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { type Bill, unlessEmpty, uuidOf } from "./bill.ts";
import type { Part } from "./inventory.ts";
import { vulnerabilitiesOf } from "./vex.ts";

const WORKSPACE = "workspace";

/** A CycloneDX 1.6 document. */
export function cycloneDx(bill: Bill): object {
  const parts = [...bill.parts.values()];
  const roots = parts.filter(({ crate }) => crate.isRoot);
  const subject = roots.length === 1 ? roots[0] : undefined;
  const idsOf = (crates: readonly Crate[]): string[] =>
    [...new Set(crates)].flatMap((crate) => bill.parts.get(crate)?.id ?? []);
  const content = {
    metadata: {
      timestamp: bill.createdAt,
      tools: { components: [{ type: "application", name: "deny", version: bill.toolVersion }] },
      component: subject
        ? { ...componentOf(subject), name: bill.name }
        : { type: "application", "bom-ref": WORKSPACE, name: bill.name },
    },
    components: parts.filter((part) => part !== subject).map(componentOf),
    dependencies: [
      ...(subject ? [] : [{ ref: WORKSPACE, dependsOn: roots.map(({ id }) => id) }]),
      ...parts.map(({ id, crate }) => ({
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

function componentOf(part: Part): object {
  const { name, version, checksum } = part.crate;
  const references = [
    { type: "vcs", url: part.repository },
    { type: "website", url: part.homepage },
  ];
  return {
    type: part.isProgram ? "application" : "library",
    "bom-ref": part.id,
    name,
    version,
    description: part.description,
    authors: unlessEmpty(part.authors),
    scope: part.isShipped ? "required" : "excluded",
    hashes: checksum && [{ alg: "SHA-256", content: checksum }],
    licenses: licensesOf(part.license),
    purl: part.purl,
    externalReferences: unlessEmpty(references.filter(({ url }) => url)),
  };
}

function licensesOf({ expression, field }: CrateLicense): object[] | undefined {
  if (!expression) return field?.text ? [{ license: { name: field.text, acknowledgement: "declared" } }] : undefined;
  const acknowledgement = expression === field?.expression ? "declared" : "concluded";
  return [{ expression: formatExpression(expression), acknowledgement }];
}
