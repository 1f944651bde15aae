import { decodeText, isEncodingGuessed } from "../../base/files/decode.ts";
import { copyrightsIn } from "../../evidence/licenses/copyright.ts";
import { asListed, findLicenseFiles, MAX_DOCUMENT_BYTES } from "../../evidence/licenses/finder.ts";
import { readParty } from "../../policy/config/party.ts";
import type { Manifest } from "../../project/cargo/package.ts";
import type { CrateFiles, CrateReader, CrateStore } from "../../project/registry/crate-store.ts";
import { webAddress } from "../../report/sbom/addresses.ts";
import type { Component } from "../../report/sbom/bill.ts";

/** A crate says this of itself. */
export type Description = Pick<Component, "description" | "authors" | "homepage" | "repository" | "copyrights">;

export function descriptionReader(store: CrateStore): CrateReader<Description, Manifest[]> {
  return {
    key: "sbom-description",
    prepare: (owner) => store.manifests([owner]),
    read(files, _owner, [manifest]): Description {
      const { description, authors, homepage, repository } = manifest?.fields ?? {};
      return {
        description:
          typeof description === "string" ? description.trim().replaceAll("\r\n", "\n") || undefined : undefined,
        authors: (Array.isArray(authors) ? authors : []).flatMap(
          (each) => (typeof each === "string" && readParty(each)) || [],
        ),
        homepage: webAddress(homepage),
        repository: webAddress(repository),
        copyrights: copyrightsOf(files, manifest?.facts.licenseFile),
      };
    },
  };
}

/** The files at a crate's top speak for the crate. Those further down may belong to other people's code. */
function copyrightsOf(files: CrateFiles, licenseFile: string | undefined): string[] {
  const paths = findLicenseFiles(files.list(1), "texts", licenseFile === undefined ? [] : [asListed(licenseFile)]);
  const notices = paths.flatMap((path) => {
    const content = files.read(path, MAX_DOCUMENT_BYTES);
    if (!content) return [];
    const found = copyrightsIn(decodeText(content));
    // A name in an unknown encoding would come out as another.
    return isEncodingGuessed(content) ? found.filter((line) => /^[ -~©]*$/.test(line)) : found;
  });
  return [...new Set(notices)];
}

export const isProgramReader: CrateReader<boolean> = {
  read: (files, { manifest }) => manifest?.document.bin !== undefined || files.read("src/main.rs", 1) !== undefined,
};
