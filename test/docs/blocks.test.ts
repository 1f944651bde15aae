import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { CHECK_EXAMPLE, exampleProject, ROOT } from "../support/example.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";
import { PAGES } from "./pages.ts";

const blocks = PAGES.flatMap(({ path, blocks }) => blocks.map((block) => ({ ...block, at: `${path}:${block.line}` })));
const PARSERS = { toml: parseToml, yaml: parseYaml };

it.each(blocks.filter(({ language, remark }) => language === "toml" && !remark))(
  "accepts the policy at $at",
  async ({ text }) => {
    const project = exampleProject();
    writeFiles(project.directory, { "deny.toml": text });
    const { status, stderr } = await deny(project, ["--frozen", "check", "sources"]);
    expect(status, stderr).toBeOneOf([0, 8]);
  },
);

it.each(blocks.filter(({ language, remark }) => language in PARSERS && remark !== "skip"))(
  "parses the $language at $at",
  ({ language, text }) => {
    expect(PARSERS[language](text)).toBeTypeOf("object");
  },
);

it.each(blocks.filter(({ language, remark }) => language === "text" && remark.startsWith("deny ")))(
  "quotes real output at $at",
  async ({ remark, text }) => {
    const words = remark.split(" ").slice(1);
    const args = words[0] === "check" ? [...CHECK_EXAMPLE, ...words.slice(1)] : ["--frozen", ...words];
    const { stdout, stderr } = await deny(exampleProject(), args);
    for (const part of text.split(/^\.\.\.\n/m)) expect((stderr + stdout).replaceAll("\\", "/")).toContain(part);
  },
);

/** Gives each heading's anchor, as GitHub makes it. */
function anchorsOf(text: string) {
  const headings = text.replace(/```[\s\S]*?```/g, "").matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

it.each(PAGES)("links only to files and headings that exist from $path", ({ path, text }) => {
  const prose = text.replace(/```[\s\S]*?```|`[^`\n]*`/g, "");
  const broken = [...prose.matchAll(/\]\((?![a-z]+:)([^)#]*)#?([^)]*)/g)].filter(([, target, anchor]) => {
    const file = target ? join(ROOT, dirname(path), target) : join(ROOT, path);
    return !existsSync(file) || (anchor && !anchorsOf(readFileSync(file, "utf8")).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it.each(PAGES)("has no heading twice in $path", ({ text }) => {
  expect(anchorsOf(text).filter((anchor, index, all) => all.indexOf(anchor) < index)).toEqual([]);
});

it("lists every page in the README", () => {
  const [readme, ...manual] = PAGES;
  expect(manual.map(({ path }) => path).filter((path) => !readme.text.includes(`(${path})`))).toEqual([]);
});
