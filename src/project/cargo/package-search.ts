import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Failure, messageOf } from "../../base/failure.ts";
import type { ManifestReader } from "./manifest-reader.ts";
import type { Manifest } from "./package.ts";

/**
 * The packages in and below a directory, as Cargo looks for them in a git checkout or a `paths` override. Manifests
 * below the top that cannot be read are passed over: repositories keep templates and broken samples.
 */
export function packagesBelow(top: string, reader: ManifestReader): Manifest[] {
  const found: Manifest[] = [];
  const directories = [top];
  for (const directory of directories) {
    try {
      if (reader.hasPackageAt(directory)) found.push(reader.packageAt(directory));
    } catch (error) {
      if (directory === top || !(error instanceof Failure)) throw error;
    }
    for (const name of subdirectories(directory)) {
      const isBuildOutput = name === "target" && found.at(-1)?.directory === directory;
      if (!name.startsWith(".") && !isBuildOutput) directories.push(join(directory, name));
    }
  }
  return found;
}

function subdirectories(directory: string): string[] {
  try {
    const entries = readdirSync(directory, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory())
      .map(({ name }) => name)
      .sort();
  } catch (error) {
    throw new Failure(`cannot search ${directory} for packages: ${messageOf(error)}`, { remedy: "check the path" });
  }
}
