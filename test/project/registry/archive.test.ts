import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { pack } from "tar-stream";
import { expect, test } from "vitest";
import { Failure, unlessThrown } from "../../../src/base/failure.ts";
import { openArchive } from "../../../src/project/registry/contents/archive-files.ts";
import { publishedFacts, publishedManifest } from "../../../src/project/registry/contents/published-manifest.ts";
import { TarReader } from "../../../src/project/registry/contents/tar-reader.ts";
import { makeMachine } from "../../support/machine.ts";
import { crateArchive, sha256 } from "../../support/project-registry.ts";

const ROOT = "lamp-1.0.0";
const open = (bytes: Buffer) => openArchive({ location: "lamp.crate", bytes }, ROOT);

/** Packed by another implementation than the one under test. */
async function tarOf(entries: { name: string; content?: string; type?: string; linkname?: string }[]) {
  const tar = pack();
  for (const { content = "", ...header } of entries) tar.entry(header as never, content);
  tar.finalize();
  return buffer(tar as never);
}

const openEntries = async (entries: Parameters<typeof tarOf>[0]) => open(gzipSync(await tarOf(entries)));

test("an archive that is kept unpacked reads the same, whatever size its trailer states", async () => {
  const content = "fn a() {}\n".repeat(50_000);
  const bytes = gzipSync(await tarOf([{ name: `${ROOT}/a.rs`, content }]));
  for (const stated of [bytes.readUInt32LE(bytes.length - 4), 0, 0xffffffff]) {
    bytes.writeUInt32LE(stated, bytes.length - 4);
    const opened = await Promise.all([1, 2].map(() => openArchive({ location: "lamp.crate", bytes }, ROOT, true)));
    for (const files of [...opened, ...opened]) expect(files.read("a.rs")?.toString()).toBe(content);
  }
});

test("what was read from an archive stays whole when the next is read", async () => {
  const bytes = gzipSync(await tarOf([{ name: `${ROOT}/a.rs`, content: "a".repeat(100_000) }]));
  for (const readsAll of [false, true]) {
    const opened = await Promise.all([1, 2].map(() => openArchive({ location: "lamp.crate", bytes }, ROOT, readsAll)));
    expect([...opened, ...opened].map((files) => files.read("a.rs", 3)).join()).toBe("aaa,aaa,aaa,aaa");
  }
});

test("of many large archives that are read, only one takes memory", async () => {
  const size = 9 << 20;
  // A smaller archive would be unpacked at once, in pieces that wait for the collector.
  const noise = Array.from({ length: 4000 }, (_, index) => sha256(Buffer.from(`${index}`))).join("");
  const bytes = gzipSync(await tarOf([{ name: `${ROOT}/a.rs`, content: "a".repeat(size) + noise }]));
  const before = process.memoryUsage().arrayBuffers;
  const opening = Array.from({ length: 8 }, () => openArchive({ location: "lamp.crate", bytes }, ROOT, true));
  for (const files of await Promise.all(opening)) {
    expect(files.read("a.rs", 1)?.toString()).toBe("a");
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 * size);
  }
});

test("only the first gzip member counts, whatever its header holds, as for Cargo", async () => {
  const tar = async (content: string) => (await tarOf([{ name: `${ROOT}/file`, content }])).subarray(0, -1024);
  const first = gzipSync(await tar("first"));
  const header = Buffer.concat([first.subarray(0, 10), Buffer.from("\x02\0\0\0name\0comment\0..")]).fill(30, 3, 4);
  const files = await open(Buffer.concat([header, first.subarray(10), gzipSync(await tar("second"))]));
  expect(`${files.read("file")}`).toBe("first");
});

test.each(["../escape", `${ROOT}/../escape`, "/etc/escape", `${ROOT}/..\\escape`, "other-1.0.0/file", "C:/escape"])(
  "the path %s refuses the archive",
  async (name) => {
    await expect(openEntries([{ name }])).rejects.toThrow("has a path that leads outside it");
  },
);

test("links are followed inside the archive and nowhere else", async () => {
  const links = { near: "texts/LICENSE", folder: "texts", far: "../../etc/passwd", root: "/etc/passwd", loop: "loop" };
  const files = await openEntries([
    { name: `${ROOT}/texts`, type: "directory" },
    { name: `${ROOT}/texts/LICENSE`, content: "text" },
    { name: `${ROOT}/hard`, type: "link", linkname: `${ROOT}/texts/LICENSE` },
    { name: `${ROOT}/hard-far`, type: "link", linkname: "/etc/passwd" },
    ...Object.entries(links).map(([name, linkname]) => ({ name: `${ROOT}/${name}`, type: "symlink", linkname })),
  ]);
  expect(["near", "folder/LICENSE", "hard"].map((path) => `${files.read(path)}`)).toEqual(["text", "text", "text"]);
  for (const path of ["far", "root", "loop", "hard-far", "texts/LICENSE/below"])
    expect(files.read(path)).toBeUndefined();
  expect(files.list(1)).toContainEqual({ path: "far", size: 0, linkTarget: links.far });
});

test("a second manifest replaces the first, as it does for Cargo", async () => {
  const names = [`${ROOT}/Cargo.toml`, `${ROOT}/zzz`, `./${ROOT}//Cargo.toml`];
  const files = await openEntries(names.map((name, index) => ({ name, content: `${index}` })));
  expect(`${files.read("Cargo.toml")}`).toBe("2");
});

test("entries come out as they went in, however the stream is divided", async () => {
  const entry = fc.record({
    name: fc
      .array(fc.stringMatching(/^[a-zé]{1,90}$/, { size: "medium" }), { minLength: 1, maxLength: 5 })
      .map((parts) => parts.join("/")),
    content: fc.string({ maxLength: 1100, size: "max" }),
  });
  const roundTrip = fc.asyncProperty(
    fc.array(entry, { maxLength: 5 }),
    fc.integer({ min: 1, max: 2000 }),
    async (entries, step) => {
      const [tar, found] = [await tarOf(entries), []];
      const reader = new TarReader(
        ({ name }) =>
          (content) =>
            found.push({ name, content: `${content}` }),
      );
      for (let start = 0; start < tar.length; start += step) reader.write(tar.subarray(start, start + step));
      reader.end();
      expect(found).toEqual(entries);
    },
  );
  await fc.assert(roundTrip, { seed: 1, numRuns: 60 });
});

test("a damaged archive is read or refused, never a crash", async () => {
  const tar = await tarOf([
    { name: `${ROOT}/${"é".repeat(120)}`, content: "text" },
    { name: `${ROOT}/Cargo.toml`, content: "x" },
  ]);
  const damage = fc.asyncProperty(
    fc.nat(tar.length - 1),
    fc.nat(255),
    fc.nat(tar.length * 2),
    async (at, byte, end) => {
      const outcome = await open(gzipSync(tar.with(at, byte).subarray(0, end))).catch((error) => error);
      expect(outcome instanceof Failure || outcome.list().length <= 2).toBe(true);
    },
  );
  await fc.assert(damage, { seed: 1, numRuns: 300 });
  const whole = crateArchive({ name: "lamp" });
  for (const bytes of [whole.subarray(0, 60), gzipSync(gunzipSync(whole).subarray(0, 530)), Buffer.from("<html>")]) {
    await expect(open(bytes)).rejects.toThrow("is damaged");
  }
});

test.each([
  '[dependencies.a]\nversion = "1"\n\n[lib]\nproc-macro = true',
  '[features]\na = []\n  [ lib ]\ncrate-type = ["proc-macro"]',
  'description = """\n[dependencies]\n"""\nbuild = "make.rs"',
  '[package.metadata.x]\ntext = """\n[lib]\nproc-macro = true\n[bin]\n"""',
  '[package.metadata.x]\nlist = [\n["lib"],\n]\n[lib]\r\nproc_macro = true',
  `[features]\n# """\na = ["'''"]\n[lib]\nproc-macro = true\n[package.metadata]\nb = """\n"""`,
  `[package.metadata]\na = """\\"""\n[lib]\nproc-macro = true\n[bin]\n""""\nb = '''\n[lib]\nproc-macro = true\n'''`,
])("the facts of a manifest with %j are those of a full reading", async (rest) => {
  const content = `[package]\nname = "lamp"\nversion = "1.0.0"\nlicense = "MIT"\n${rest}\n`;
  const files = await openEntries([{ name: `${ROOT}/Cargo.toml`, content }]);
  const { cargoConfig } = makeMachine().start();
  expect(publishedFacts(files, cargoConfig)).toEqual(publishedManifest(files, cargoConfig).facts);
});

test("the facts of any readable [package] table are those of a full reading", async () => {
  const keys = ["description", "authors", "readme", "license", "license-file", "build", "publish", "rust-version"];
  const inner = fc.constantFrom(
    'license = "ISC"',
    'authors = ""',
    "[lib]\nproc-macro = true",
    "'''",
    "# a",
    "\\\\",
    "",
  );
  const value = fc.oneof(
    fc.constantFrom(
      '"MIT"',
      "'MIT'",
      '"a\\"b"',
      "false",
      "[]",
      '["a"]',
      '[\n    "a",\n    "b",\n]',
      '"a" # b',
      '"a"\r',
    ),
    fc.tuple(fc.constantFrom('"""', "'''"), inner).map(([quotes, text]) => `${quotes}\n${text}\n${quotes}`),
  );
  const entries = fc.uniqueArray(fc.tuple(fc.constantFrom(...keys), value), { selector: ([key]) => key, maxLength: 4 });
  const { cargoConfig } = makeMachine().start();
  const agrees = fc.asyncProperty(entries, fc.constantFrom("", "[lib]\nproc-macro = true\n"), async (pairs, end) => {
    const lines = pairs.map(([key, text]) => `${key} = ${text}\n`).join("");
    const content = `# Made by Cargo\n\n[package]\nname = "lamp"\n${lines}version = "1.0.0"\n${end}`;
    const files = await openEntries([{ name: `${ROOT}/Cargo.toml`, content }]);
    const expected = unlessThrown(() => publishedManifest(files, cargoConfig).facts);
    fc.pre(expected !== undefined);
    expect(publishedFacts(files, cargoConfig)).toEqual(expected);
  });
  await fc.assert(agrees, { seed: 1, numRuns: 300 });
});

test.each([1, 64 * 1024, 256 * 1024 - 700, 256 * 1024 - 1536, 700 * 1024])(
  "a manifest after %d bytes that do not compress survives the freeing of what was unpacked",
  async (size) => {
    const noise = Buffer.concat(Array.from({ length: size / 32 + 1 }, (_, at) => Buffer.from(sha256(`${at}`), "hex")));
    const [before, manifest] = [noise.subarray(0, size), "# manifest\n".repeat(200)];
    const tar = await tarOf([
      { name: `${ROOT}/before`, content: before },
      { name: `${ROOT}/Cargo.toml`, content: manifest },
    ]);
    for (const readsAll of [false, true]) {
      const archive = { location: "lamp.crate", bytes: gzipSync(tar), readAgain: () => gzipSync(tar) };
      const files = await openArchive(archive, ROOT, readsAll);
      expect([`${files.read("Cargo.toml")}`, files.read("before").equals(before)]).toEqual([manifest, true]);
    }
  },
);
