import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { constants, deflateRawSync, gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { makeProject, type TestProject } from "../support/project.ts";
import { crateArchive, indexLine, sha256 } from "../support/project-registry.ts";
import { check } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const MEMORY_CAP_MIB = 256;
const lamp = { name: "lamp" };
const lampProject = () =>
  makeProject({ root: { dependencies: { lamp: "1" } }, crates: [lamp], policy: '[licenses]\nallow = ["MIT"]' });

/** The heap is capped, and the peak of all memory, buffers included, is measured. */
async function expectRefusal(project: TestProject, text: string) {
  writeFiles(project.directory, {
    "peak.cjs": 'process.on("exit", () => require("fs").writeFileSync("peak", String(process.resourceUsage().maxRSS)))',
  });
  const ran = await check(project, ["licenses"], {
    env: { NODE_OPTIONS: `--max-old-space-size=${MEMORY_CAP_MIB / 2} --require ./peak.cjs` },
  });
  expect(ran).toMatchObject({ status: 64, stderr: expect.stringContaining(text) });
  expect(Number(readFileSync(join(project.directory, "peak"), "utf8")) / 1024).toBeLessThan(MEMORY_CAP_MIB);
}

function withArchive(archive: Buffer) {
  const project = lampProject();
  const lockfile = readFileSync(join(project.directory, "Cargo.lock"), "utf8");
  writeFiles(project.directory, {
    "Cargo.lock": lockfile.replace(sha256(crateArchive(lamp)), sha256(archive)),
    "registry/index/la/mp/lamp": indexLine(lamp, sha256(archive)),
    "registry/lamp-1.0.0.crate": archive,
  });
  return project;
}

/** Flushed deflate blocks can be joined, which makes a huge one cheap. */
function repeating(content: string | Buffer, perPart: number, parts: number) {
  const tar = gunzipSync(crateArchive({ ...lamp, files: { filler: content } }));
  const filler = tar.subarray(tar.indexOf("lamp-1.0.0/filler"), -1024);
  const unfinished = { finishFlush: constants.Z_FULL_FLUSH };
  const part = deflateRawSync(Buffer.concat(Array(perPart).fill(filler)), unfinished);
  return Buffer.concat([gzipSync(tar.subarray(0, -1024), unfinished), ...Array(parts).fill(part)]);
}

test("an archive that unpacks to gigabytes is refused", async () => {
  await expectRefusal(withArchive(repeating(Buffer.alloc(8 << 20), 1, 500)), "more than the limit of 512 MiB");
});

test("an archive with a million files is refused", async () => {
  await expectRefusal(withArchive(repeating("", 1000, 1000)), "more than the limit of 200000 files");
});

test.each(["Cargo.toml", "Cargo.lock", "deny.toml", "registry/index/la/mp/lamp"])(
  "a huge %s is refused",
  async (path) => {
    const project = lampProject();
    truncateSync(join(project.directory, path), 1 << 30);
    await expectRefusal(project, "is larger than the limit of");
  },
);
