import { specEntry } from "./package-spec.ts";
import { type Party, readParty } from "./party.ts";
import { list, oneOf, refine, type Shape, string, type ValueOf } from "./shape.ts";
import { defaulted, optional, required, table } from "./table.ts";

/** These are CycloneDX's phases. */
export const LIFECYCLES = [
  "design",
  "pre-build",
  "build",
  "post-build",
  "operations",
  "discovery",
  "decommission",
] as const;

export const PARTY_FORM = 'write it as in "Example Ltd" or "Person: Ann Example <ann@example.com>"';

const party: Shape<Party> = refine(
  string,
  (text, place, problems) =>
    readParty(text, true) ?? problems.error(place, "this names nobody", { code: "custom", remedy: PARTY_FORM }),
);

export const sbomSection = table({
  author: optional(
    party,
    "Who makes the document, as `Name <email>`. It is an organization unless `Person:` precedes it.",
  ),
  supplier: optional(party, "Who supplies the workspace's members, in the same form."),
  copyright: optional(string, "The copyright notice of the workspace's members, in place of those in their files."),
  lifecycle: defaulted(oneOf(...LIFECYCLES), "pre-build", "The phase in which the document is made."),
  suppliers: defaulted(
    list(specEntry({ supplier: required(party, "Who supplies this crate.") })),
    [],
    "The suppliers of single crates, in place of what their manifests say. The first match is used.",
  ),
});

export type SbomConfig = ValueOf<typeof sbomSection>;
