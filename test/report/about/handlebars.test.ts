import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { loadTemplates } from "../../../src/report/about/handlebars/load.ts";
import { parseTemplate } from "../../../src/report/about/handlebars/parse.ts";
import { renderTemplates } from "../../../src/report/about/handlebars/render.ts";
import { scratch } from "../../support/scratch.ts";
import { inMetadata, METADATA, TEMPLATE_CASES, templateFiles } from "./template-cases.ts";

const DATA = { crates: [{ license: "MIT", package: { metadata: METADATA } }] };

function render(text: string, log = () => {}) {
  const entry = parseTemplate({ path: "main.hbs", text });
  return renderTemplates({ entry, partials: new Map([["main", entry]]) }, METADATA, log);
}

it.each(Object.entries(TEMPLATE_CASES))("renders %s", (_, { templates, expected }) => {
  const directory = scratch(templateFiles({ ...templates, main: inMetadata(templates.main) }));
  expect(renderTemplates(loadTemplates(directory, "main"), DATA, () => {})).toBe(expected);
});

it("passes what a template logs on", () => {
  const logged = [];
  render('{{log "at" zero level="WARN"}}', (...line) => logged.push(line));
  expect(logged).toEqual([["warn", "at, 0"]]);
});

it.each([
  ["a {{#if list}} b", "{{#if list}}", "has no {{/if}}"],
  ["{{#if list}}{{/each}}", "{{/each}}", "expected {{/if}}"],
  ["{{#if list}}{{else}}{{else}}{{/if}}", "{{else}}", "expected {{/if}}"],
  ["a {{/if}}", "{{/if}}", "no block is open"],
  ["{{zero} }", "}", "expected `}}`"],
  ['{{eq zero {"a" 1} }}', '{"a" 1}', "not a valid literal"],
  ["{{#if list}}{{upper name}}{{/if}}", "{{upper name}}", "no helper named 'upper'"],
  ["{{eq zero}}", "{{eq zero}}", "needs 2 arguments"],
  ["{{list.length}}", "{{list.length}}", "a list has no field 'length'"],
  ["{{> absent}}", "{{> absent}}", "no partial named 'absent'"],
  ["{{> main}}", "{{> main}}", "without end"],
  ["{{* other}}", "{{* other}}", "decorator is not known"],
  ['{{log level="loud"}}', '{{log level="loud"}}', "not a log level"],
])("points at the fault in %s", (text, marked, message) => {
  const failure = captured(() => render(text));
  expect(failure.message).toContain(message);
  expect(text.slice(failure.place.span.start, failure.place.span.end)).toBe(marked);
});

it("refuses nesting that would overflow the stack", () => {
  expect(() => render("{{#if list}}".repeat(20_000))).toThrow("nested more than");
  expect(() => render(`{{not ${"(not ".repeat(20_000)}`)).toThrow("nested more than");
});

it("gives a result or a failure for any text", () => {
  const pieces = "{{ }} { } # / > * ~ ! -- \\ ( ) [ ] \" ' = | as else if each list main eq . ../ @ 0 \n".split(" ");
  const texts = fc.array(fc.constantFrom(" ", ...pieces), { maxLength: 14 }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(texts, (text) => {
      const failure = captured(() => render(text));
      expect(failure === undefined || failure instanceof Failure).toBe(true);
    }),
    { seed: 8, numRuns: 3000 },
  );
});

describe("a directory of templates", () => {
  const directory = scratch({ "a.hbs": "", "b/c.hbs": "", ".draft.hbs": "{{", "#a.hbs": "{{", "empty/notes.txt": "" });

  it("needs the name of one of them", () => {
    expect(captured(() => loadTemplates(directory, undefined)).remedy).toMatch(/--name: a, b\/c$/);
    expect(() => loadTemplates(directory, "c")).toThrow("has no template 'c'");
  });

  it("must hold one", () => {
    expect(() => loadTemplates(join(directory, "empty"), "a")).toThrow("holds no .hbs file");
  });
});

function captured(action: () => unknown) {
  try {
    action();
    return undefined;
  } catch (error) {
    return error;
  }
}
