// Writes the command as one file that holds Node.js, with its bill of materials, the notices and checksums.
import { createHash } from "node:crypto";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Argument, program } from "commander";
import { bundle } from "./bundle.js";
import { billOfMaterials, librariesOf } from "./executable/bill-of-materials.js";
import { packBundle, writeExecutable } from "./executable/inject.js";
import { NODE_VERSION, nodeRuntime, PLATFORMS } from "./executable/runtime.js";
import { noticesOf } from "./notices.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const HOST = `${process.platform === "win32" ? "win" : process.platform}-${process.arch}`;
const NOTICES = "THIRD-PARTY-NOTICES.txt";
const LICENSES = ["LICENSE-APACHE", "LICENSE-MIT"];

const sha256Of = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

async function writeRelease(platforms, directory, work) {
  const host = (await nodeRuntime(HOST)).program;
  const { chunks, packages, compiled } = await bundle(work, "src/cli/launch-executable.ts", host);
  const libraries = librariesOf(host);
  for (const platform of platforms) {
    const name = `deny-${platform}`;
    const file = platform.startsWith("win") ? `${name}.exe` : name;
    // Compiled code fits only the platform that made it.
    const packed = packBundle(host, work, chunks, platform === HOST ? compiled : undefined);
    // Until the bundle is in it the file is plain Node.js, which must never stand under our name.
    await writeExecutable(platform, (await nodeRuntime(platform)).program, packed, join(work, file));
    const document = billOfMaterials({ name, platform, sha256: sha256Of(join(work, file)), packages, libraries });
    renameSync(join(work, file), join(directory, file));
    writeFileSync(join(directory, `${name}.cdx.json`), `${JSON.stringify(document, null, 2)}\n`);
    console.log(join(directory, file));
  }
  await writeNotices(directory, packages);
  writeChecksums(directory);
}

/** The license of Node.js covers its libraries on every platform. The package for Windows lacks it. */
async function writeNotices(directory, packages) {
  const node = { name: "Node.js", version: NODE_VERSION, license: "MIT", ...(await nodeRuntime("linux-x64")) };
  writeFileSync(join(directory, NOTICES), noticesOf([...packages, node]));
  for (const name of LICENSES) copyFileSync(join(root, name), join(directory, name));
}

function writeChecksums(directory) {
  const names = [...readdirSync(directory).filter((name) => name.startsWith("deny-")), NOTICES, ...LICENSES];
  const lines = names.sort().map((name) => `${sha256Of(join(directory, name))}  ${name}\n`);
  writeFileSync(join(directory, "SHA256SUMS"), lines.join(""));
}

await program
  .name("npm run executable --")
  .addArgument(new Argument("[platforms...]").choices([...Object.keys(PLATFORMS), "all"]).default(["linux-x64"]))
  .option("--output <directory>", "where to write", join(root, "release"))
  .action(async (platforms, { output }) => {
    if (!(HOST in PLATFORMS)) program.error(`error: build on one of ${Object.keys(PLATFORMS).join(", ")}, not ${HOST}`);
    const directory = resolve(output);
    mkdirSync(directory, { recursive: true });
    const work = mkdtempSync(join(directory, ".build-"));
    try {
      await writeRelease(platforms.includes("all") ? Object.keys(PLATFORMS) : platforms, directory, work);
    } finally {
      rmSync(work, { recursive: true, force: true });
    }
  })
  .parseAsync();
