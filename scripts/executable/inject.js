import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "postject";

/** Node.js looks for these names in itself. */
const RESOURCE = "NODE_SEA_BLOB";
const NAMES = { sentinelFuse: "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2", machoSegmentName: "NODE_SEA" };

/**
 * Packs a bundle for injection. `node` must be of the version that will run it. `compiled` is the folder with the
 * chunks' compiled code, if that is to go in. The result holds no path of this machine, and is the same in every
 * build on one platform.
 */
export function packBundle(node, directory, chunks, compiled) {
  const code = compiled ? readdirSync(compiled).map((name) => [name, join(compiled, name)]) : [];
  const settings = {
    main: "launch.cjs",
    output: "bundle.blob",
    assets: Object.fromEntries([...chunks.map((name) => [name, name]), ...code]),
    disableExperimentalSEAWarning: true,
    // A user's NODE_OPTIONS is meant for other programs.
    execArgvExtension: "none",
  };
  writeFileSync(join(directory, "settings.json"), JSON.stringify(settings));
  execFileSync(node, ["--experimental-sea-config", "settings.json"], { cwd: directory, stdio: "pipe" });
  return readFileSync(join(directory, settings.output));
}

/** Writes a copy of the program `node` that runs the packed bundle. */
export async function writeExecutable(platform, node, packed, path) {
  const program = readFileSync(node);
  writeFileSync(path, platform.startsWith("win") ? withoutSignature(program) : program);
  await inject(path, RESOURCE, packed, NAMES);
  chmodSync(path, 0o755);
  if (!platform.startsWith("darwin")) return;
  if (process.platform === "darwin") execFileSync("codesign", ["--force", "--sign", "-", path], { stdio: "inherit" });
  else console.error("warning: macOS on arm64 starts only signed files; there, run `codesign --force --sign - FILE`");
}

/** Windows distrusts a signature that no longer fits more than none. It is the fifth data directory, and comes last. */
function withoutSignature(program) {
  const optionalHeader = program.readUInt32LE(0x3c) + 24;
  const entry = optionalHeader + 112 + 4 * 8;
  const start = program.readUInt32LE(entry);
  return start === 0 ? program : program.fill(0, entry, entry + 8).subarray(0, start);
}
