import ignore from "ignore";
import { isTable, parseToml } from "../../../base/toml/parse.ts";
import { isStringList } from "../../../base/toml/value-types.ts";
import type { Snapshot } from "./changes.ts";

const MANIFEST = "Cargo.toml";

/** Selects the files of a commit that `cargo package` would take, so they can be compared with a release. */
export function asPublished(files: Snapshot): Snapshot {
  const manifest = files.get(MANIFEST) ?? Buffer.alloc(0);
  const { package: fields } = parseToml({ path: MANIFEST, text: manifest.toString() });
  const { include, exclude } = isTable(fields) ? fields : {};
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true });
  patterns.add(isStringList(include) ? [...include] : isStringList(exclude) ? [...exclude] : []);
  const otherPackages = [...files.keys()]
    .filter((path) => path.endsWith(`/${MANIFEST}`))
    .map((path) => path.slice(0, -MANIFEST.length));
  const isPackaged = (path: string): boolean =>
    ![".git/", "target/", ...otherPackages].some((prefix) => path.startsWith(prefix)) &&
    // A build script runs whether or not it would be published.
    (path === "build.rs" || patterns.ignores(path) === isStringList(include));
  return new Map([...files].filter(([path]) => isPackaged(path))).set(`${MANIFEST}.orig`, manifest);
}
