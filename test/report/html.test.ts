import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { renderMarkdown } from "../../src/report/html/markdown.ts";
import { commitAll } from "../support/example.ts";
import { makeProject, projectFiles } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const render = (text: string) => renderMarkdown(text).source;

describe("an advisory's Markdown", () => {
  it.each([
    [
      "# Impact\n\n- *a* `<b>`\n- [c](https://x.example/)",
      '<h4>Impact</h4><ul><li><em>a</em> <code>&#60;b&#62;</code></li><li><a href="https://x.example/" rel="noreferrer">c</a></li></ul>',
    ],
    ["```rust\nlet a = 1;\n```", "<pre>let a = 1;\n</pre>"],
    ["<img src=x>", "<p>&#60;img src=x&#62;</p>"],
    ["![logo](https://x.example/a.png)", '<p><a href="https://x.example/a.png" rel="noreferrer">[image: logo]</a></p>'],
    ["[a](../secret) [b](//x.example)", "<p><a>a</a> <a>b</a></p>"],
    ["a&#x202e;b", "<p>a\\u{202e}b</p>"],
  ])("renders %j", (text, markup) => {
    expect(render(text)).toBe(markup);
  });

  it.each([
    ["references", `[a]: https://x.example/${"b".repeat(10_000)}\n\n${"[a] ".repeat(1000)}`],
    ["short rows", `${"|a".repeat(250)}\n${"|-".repeat(250)}\n${"a\n".repeat(250)}`],
  ])("stays as it is written if %s would blow it up", (_, text) => {
    expect(render(text)).toBe(`<pre>${text}</pre>`);
  });

  it("yields only our own tags, whatever it holds", () => {
    const parts = [
      "<script>",
      "](",
      "[a",
      "![",
      ")",
      "javascript:x",
      "https://x",
      '"',
      " onclick=",
      "`",
      "\n",
      "\n\n",
      "> ",
      "1. ",
      "|a|\n|-:|\n",
      "*",
      "<",
      ">",
    ];
    const ours =
      /<\/?(?:p|ul|ol|li|blockquote|em|strong|s|table|thead|tbody|tr|th|td|h4|code|pre|br|hr|a)>|<ol start="\d+">|<a href="https?:\/\/[^"<>]*" rel="noreferrer">/g;
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...parts), { maxLength: 30, size: "max" }), (list) => {
        expect(render(list.join("")).replace(ours, "")).not.toMatch(/[<>]/);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it("shows the end of an overlong text as it is written", () => {
    expect(render(`${"a".repeat(64 * 1024)}*end*`)).toMatch(/<pre>\*end\*<\/pre>$/);
  });
});

it("under --since names the revision, folds old findings away and reviews the change", async () => {
  const policy = '[bans]\ndeny = ["old"]';
  const project = makeProject({ root: { dependencies: { old: "1" } }, crates: [{ name: "old" }], policy });
  commitAll(project.directory);
  const crates = [{ name: "old" }, { name: "fresh", files: { "build.rs": "fn main() {}" } }];
  writeFiles(project.directory, projectFiles({ root: { dependencies: { old: "1", fresh: "1" } }, crates, policy }));
  const page = (...args: string[]) => deny(project, ["--frozen", "--format", "html", "check", "bans", ...args]);
  const { status, stdout } = await page("--since", "main");
  const text = stdout.replace(/<[^>]*>/g, "");
  expect(status).toBe(0);
  expect(text).toContain("app has no new errors since main\n1 older error is still open.");
  expect(stdout).toContain('<details id="old"><summary>1 old finding</summary>');
  expect(text).toMatch(/1 crate changed since main: 1 added.*fresh 1.0.0 added.*build script/s);
  expect((await page()).stdout).not.toContain('id="review"');
});
