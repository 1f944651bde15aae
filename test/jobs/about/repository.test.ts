import { expect, it } from "vitest";
import { cloneUrl } from "../../../src/evidence/licenses/texts/repository.ts";
import { ACCEPT, aboutProject, aboutSpec, attribution, checksum, mitOf } from "../../support/about.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { makeProject } from "../../support/project.ts";
import { makeOnlineProject } from "../../support/registry-server.ts";
import { deny } from "../../support/run.ts";

/** A repository whose license has changed since the crates were published. */
async function upstream() {
  const repository = makeRepository({ LICENSE: mitOf("Then"), NOTICE: "By Upstream", "parts/LICENSE": mitOf("Parts") });
  repository.commit({ LICENSE: mitOf("Now") });
  repository.git("tag", "v2");
  const server = await serveGit({ project: repository.directory });
  const url = `${server.url}/project`;
  const crate = (name: string, folder: string, sha1 = repository.first) => ({
    name,
    package: { repository: url },
    files: { ".cargo_vcs_info.json": JSON.stringify({ git: { sha1 }, path_in_vcs: folder }) },
  });
  return { server, url, crate };
}

const pinning = (text: string, more = "") =>
  `${ACCEPT}[top.clarify]\nlicense = "Zlib"\n${more}\ngit = [{ path = "LICENSE", checksum = "${checksum(text)}" }]`;

it("takes a missing text from the nearest folder of the repository, at the published commit", async () => {
  const { server, crate } = await upstream();
  const project = aboutProject([crate("top", "top"), crate("part", "parts/one")]);
  const online = await attribution(project, []);
  expect([online.texts, online.stderr]).toEqual([{ "top MIT": [mitOf("Then")], "part MIT": [mitOf("Parts")] }, ""]);
  expect(online.data.notices.map(({ text }) => text)).toEqual(["By Upstream", "By Upstream"]);

  const requests = server.requests.length;
  expect((await attribution(project, [])).stdout).toBe(online.stdout);
  expect((await attribution(project, ["--offline"])).stderr).toContain("MIT: part v1.0.0, top v1.0.0");
  expect(server.requests).toHaveLength(requests);
});

it("asks for nothing when a crate has its text, or names no commit", async () => {
  const { server, crate } = await upstream();
  const complete = crate("complete", "");
  complete.files.LICENSE = mitOf("Own");
  const { status } = await attribution(aboutProject([complete, crate("vague", "", "main")]), []);
  expect([status, server.requests]).toEqual([0, []]);
});

it("says why a repository could not be searched, and tries again next time", async () => {
  const { server, url, crate } = await upstream();
  const project = aboutProject([crate("top", "")]);
  server.fail(/./, { status: 404 }, 100);
  const { status, stderr } = await attribution(project, []);
  expect([status, stderr]).toEqual([0, expect.stringContaining("MIT: top v1.0.0")]);
  expect(stderr).toContain(url);
  server.heal();
  expect((await attribution(project, [])).texts).toEqual({ "top MIT": [mitOf("Then")] });
});

it("verifies a clarification against the repository, and offline once it has been fetched", async () => {
  const { crate } = await upstream();
  const project = aboutProject([crate("top", "top")], pinning(mitOf("Then")));
  const before = await attribution(project, ["--offline", "--fail"]);
  expect([before.status, before.stderr]).toEqual([0, expect.stringContaining("top v1.0.0 could not be verified")]);
  for (const args of [[], ["--offline"]]) {
    expect(await attribution(project, args)).toMatchObject({ stderr: "", texts: { "top Zlib": [mitOf("Then")] } });
  }
});

it("follows override-git-commit", async () => {
  const { crate } = await upstream();
  const project = aboutProject([crate("top", "")], pinning(mitOf("Now"), 'override-git-commit = "v2"'));
  expect((await attribution(project, [])).texts).toEqual({ "top Zlib": [mitOf("Now")] });
});

it("reads the `git` entries of a local crate from its workspace", async () => {
  const project = makeProject({
    members: [{ name: "top" }],
    files: { "about.toml": pinning("Ours"), LICENSE: "Ours" },
  });
  expect((await attribution(project)).texts).toEqual({ "top Zlib": ["Ours"] });
});

it("finds the text of a git dependency at the top of its repository", async () => {
  const manifest = '[package]\nname = "inner"\nversion = "1.0.0"\nlicense = "MIT"';
  const repository = makeRepository({ LICENSE: mitOf("Git"), "inner/Cargo.toml": manifest, "inner/src/lib.rs": "" });
  const git = `${(await serveGit({ project: repository.directory })).url}/project`;
  const crates = [{ name: "inner", source: `git+${git}#${repository.first}` }];
  const { project } = await makeOnlineProject(
    aboutSpec(crates, ACCEPT, { root: { dependencies: { inner: { git } } } }),
  );
  for (const args of [["--locked"], ["--frozen"]]) {
    const { texts, data } = await attribution(project, args);
    expect(texts).toEqual({ "inner MIT": [mitOf("Git")] });
    expect(data.crates[0].package).toMatchObject({ id: `git+${git}#inner@1.0.0`, source: crates[0].source });
  }
});

it("drafts clarifications from a repository and from a published crate", async () => {
  const { url, crate } = await upstream();
  const { project } = await makeOnlineProject(aboutSpec([crate("top", "top")]));
  const draft = async (...args: string[]) => (await deny(project, ["about", "clarify", "LICENSE", ...args])).stdout;
  const entry = (text: string) => `.clarify.git]]\npath = 'LICENSE'\nchecksum = '${checksum(text)}'`;
  expect(await draft("crate", "top-1.0.0")).toContain(`[[top${entry(mitOf("Then"))}`);
  const fromTag = await draft("repo", "v2", url);
  expect(fromTag).toContain(entry(mitOf("Now")));
  expect(fromTag).toContain("override-git-commit = 'v2'");
});

it.each([
  ["https://github.com/owner/name/tree/main/crates/one", "https://github.com/owner/name"],
  ["https://github.com/owner/name/crates/one", "https://github.com/owner/name"],
  ["https://git.example/group/team/name/-/tree/main/one", "https://git.example/group/team/name"],
  ["https://user:secret@git.example/owner/tree/#readme", "https://git.example/owner/tree"],
  ["ssh://git.example/name", undefined],
  ["file:///etc", undefined],
])("clones %s from %s", (written, url) => {
  expect(cloneUrl(written)).toBe(url);
});
