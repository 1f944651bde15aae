import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

/** A digest of all that the bundle is made from. The action asks for it before any package is installed. */
export function sourceHash() {
  const sources = ["src", "scripts"]
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((path) => join(folder, path)))
    .filter((path) => /\.(?:ts|js|json)$/.test(path));
  return ["package.json", "package-lock.json", "tsconfig.json", ...sources.sort()]
    .reduce((hash, path) => hash.update(`\0${path}\0`).update(readFileSync(join(root, path))), createHash("sha256"))
    .digest("hex");
}
