import { beforeAll, expect, test } from "vitest";
import { COMMIT, sbom, WITH_VEX } from "../../support/sbom.ts";

let document: Awaited<ReturnType<typeof sbom>>["document"];
const packageOf = (wanted: string) => document.packages.find(({ name }) => name === wanted);

beforeAll(async () => {
  ({ document } = await sbom(["--format", "spdx", ...WITH_VEX]));
});

test("each package has an id of its own, a package URL and its origin", () => {
  expect(new Set(document.packages.map(({ SPDXID }) => SPDXID)).size).toBe(9);
  expect(packageOf("a_b")).toMatchObject({
    originator: "Person: Zoë QA (zoe@example.org)",
    checksums: [{ algorithm: "SHA256" }],
  });
  expect(packageOf("a_b").externalRefs[0].referenceLocator).toBe("pkg:cargo/a_b@1.0.0");
  expect(packageOf("forked").downloadLocation).toBe(`git+https://git.example.org/forked.git@${COMMIT}`);
});

test("declared and concluded licenses are told apart, and unlisted ones are defined", () => {
  expect(packageOf("builder")).toMatchObject({ licenseDeclared: "ISC", licenseConcluded: "Zlib" });
  expect(packageOf("meta")).toMatchObject({ licenseDeclared: "NOASSERTION", licenseConcluded: "NOASSERTION" });
  const defined = document.hasExtractedLicensingInfos.map(({ licenseId }) => licenseId);
  expect(packageOf("a-b").licenseConcluded.split(" AND ").sort()).toEqual(defined);
});

test("relationships follow the kinds of dependency", () => {
  const lines = document.relationships.map((each) =>
    Object.values(each)
      .join(" ")
      .replace(/SPDXRef-(Package-)?|-1\.0\.0/g, ""),
  );
  const expected = [
    "DOCUMENT DESCRIBES app",
    "app DEPENDS_ON local",
    "builder BUILD_DEPENDENCY_OF app",
    "tester DEV_DEPENDENCY_OF app",
  ];
  expect(lines).toEqual(expect.arrayContaining(expected));
});

test("an advisory is a security reference, with the reason for ignoring it", () => {
  expect(packageOf("builder").externalRefs[1]).toMatchObject({
    referenceCategory: "SECURITY",
    comment: expect.stringContaining("Ignored: only run on our own input\nStatus: in_triage"),
  });
});
