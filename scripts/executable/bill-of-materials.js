import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { NODE_VERSION, PLATFORMS } from "./runtime.js";

const read = (path) => JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"));

/** These entries of `process.versions` number an interface or a standard, not a library. */
const NOT_LIBRARIES = ["node", "modules", "napi", "unicode"];

/** The libraries that are compiled into Node.js, as it reports them. */
export function librariesOf(node) {
  const versions = JSON.parse(
    execFileSync(node, ["--print", "JSON.stringify(process.versions)"], { encoding: "utf8" }),
  );
  return Object.entries(versions).filter(([name, version]) => version && !NOT_LIBRARIES.includes(name));
}

/** A CycloneDX document of what one executable holds. It has no time or serial number, so builds can be compared. */
export function billOfMaterials({ name, platform, sha256, packages, libraries }) {
  const { version, license } = read("package.json");
  const locked = Object.entries(read("package-lock.json").packages);
  const bundled = packages.map((found) => {
    const isFound = ([path, entry]) => path.endsWith(`node_modules/${found.name}`) && entry.version === found.version;
    return npmComponent(found, locked.find(isFound)?.[1].integrity);
  });
  const { package: runtime, integrity } = PLATFORMS[platform];
  const node = {
    ...npmComponent({ name: runtime, version: NODE_VERSION, license: "MIT" }, integrity),
    type: "platform",
    name: "Node.js",
    cpe: `cpe:2.3:a:nodejs:node.js:${NODE_VERSION}:*:*:*:-:*:*:*`,
    components: libraries.map(([library, release]) => ({
      type: "library",
      "bom-ref": `node/${library}`,
      name: library,
      version: release,
    })),
  };
  const hashes = [{ alg: "SHA-256", content: sha256 }];
  const refs = (components) => components.map((component) => component["bom-ref"]);
  return {
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    version: 1,
    metadata: {
      component: { type: "application", "bom-ref": name, name, version, hashes, licenses: [{ expression: license }] },
    },
    components: [node, ...bundled],
    dependencies: [
      { ref: name, dependsOn: refs([node, ...bundled]) },
      { ref: node["bom-ref"], dependsOn: refs(node.components) },
    ],
  };
}

function npmComponent({ name, version, license }, integrity) {
  if (!integrity?.startsWith("sha512-")) throw new Error(`${name} ${version} is not in package-lock.json; run npm ci`);
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  const content = Buffer.from(integrity.slice("sha512-".length), "base64").toString("hex");
  const hashes = [{ alg: "SHA-512", content }];
  return { type: "library", "bom-ref": purl, name, version, purl, hashes, licenses: [{ expression: license }] };
}
