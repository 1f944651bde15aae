export interface TemplateCase {
  /** `main` is rendered; the others are its partials. */
  templates: { main: string } & Record<string, string>;
  expected: string;
}

/** The cases run against this, as `[package.metadata]` of the first crate. */
export const METADATA = {
  name: "<A & 'B'> = `\"c\"`",
  list: ["x", "y", "z"],
  none: [],
  blank: {},
  zero: 0,
  map: { b: 2, a: 1 },
  rows: [
    { id: 1, tags: ["p", "q"] },
    { id: 2, tags: [] },
  ],
  lines: "one\ntwo\n",
  "odd key": "é",
};

const one = (main: string, expected: string): TemplateCase => ({ templates: { main }, expected });

/** Each result was confirmed with cargo-about. Templates start inside `{{#with}}` of the metadata. */
export const TEMPLATE_CASES: Record<string, TemplateCase> = {
  escaping: one("{{name}}", "&lt;A &amp; &#x27;B&#x27;&gt; &#x3D; &#x60;&quot;c&quot;&#x60;"),
  "no escaping": one("{{{list.0}}}{{&name}}{{~{name}~}} .", `x${METADATA.name}${METADATA.name}.`),
  "values of every type": one(
    "{{list}}|{{map}}|{{zero}}|{{missing}}|{{none}}|{{rows}}",
    "[x, y, z]|[object]|0||[]|[[object], [object]]",
  ),
  paths: one("{{list.1}}{{list.[2]}}{{map/a}}{{this.map.b}}{{./zero}}{{[odd key]}}{{list.9}}{{zero.x}}", "yz120é"),
  "inherited names of objects": one("{{constructor}}{{map.toString}}{{lookup map '__proto__'}}{{name.length}}.", "."),
  truthiness: one(
    "{{#if none}}1{{/if}}{{#if blank}}2{{/if}}{{#if zero}}3{{/if}}{{#if zero includeZero=true}}4{{/if}}{{#if ''}}5{{/if}}{{#unless missing}}6{{/unless}}",
    "46",
  ),
  "else chains": one(
    "{{#if zero}}a{{else if none}}b{{else with map}}{{a}}{{else}}d{{/if}}{{#if zero}}a{{^}}e{{/if}}",
    "1e",
  ),
  "each over a list": one(
    "{{#each list}}{{@index}}{{this}}{{@key}}{{#if @first}}F{{/if}}{{#if @last}}L{{/if}} {{/each}}",
    "0xF 1y 2zL ",
  ),
  "each over an object, in key order": one(
    "{{#each map as |value key|}}{{@key}}{{key}}{{value}}{{@index}} {{/each}}",
    "aa10 bb21 ",
  ),
  "each over nothing": one(
    "{{#each none}}a{{else}}b{{/each}}{{#each name}}c{{else}}d{{/each}}{{#with blank}}e{{else}}f{{/with}}",
    "bdf",
  ),
  "outer scopes": one(
    "{{#each rows as |row|}}{{#each tags}}{{#if this}}{{../id}}{{@../index}}{{row.id}}{{../../zero}}{{id}}{{/if}};{{/each}}{{/each}}{{@root.crates.0.license}}",
    "1010;1010;MIT",
  ),
  "loop variables inside with": one("{{#each rows}}{{#with tags as |all|}}{{@index}}{{all.1}}{{/with}}{{/each}}", "0q"),
  comparisons: one(
    '{{eq zero 0}} {{eq zero "0"}} {{ne list list}} {{gt 2 "1"}} {{lt "10" "9"}} {{gte missing 0}} {{lte 1 1.5}} {{eq missing null}}',
    "true false false true true false true true",
  ),
  "comparisons as blocks": one(
    "{{#eq zero 0}}a{{else}}b{{/eq}}{{#and list none}}c{{else}}d{{/and}}{{#not none}}e{{/not}}",
    "ade",
  ),
  logic: one("{{#if (and (or zero list none) (not blank) (gt (len list) 2))}}yes{{/if}}", "yes"),
  len: one("{{len list}} {{len map}} {{len [odd key]}} {{len zero}}", "3 2 2 0"),
  lookup: one(
    '{{lookup list 1}}{{lookup map "b"}}{{lookup list "1"}}{{#with (lookup rows 1)}}{{id}}{{/with}}{{lookup ["<"] 0}}',
    "y22&lt;",
  ),
  literals: one(
    `{{#each [1, "b", [true]]}}{{this}}{{/each}}{{lookup {"k": "a\\tb"} 'k'}}{{eq 'it\\'s' "it's"}}`,
    "1b[true]a\tbtrue",
  ),
  json: one(
    "{{json map}} {{json none}} {{json name}} {{json missing}}",
    `{\n  "a": 1,\n  "b": 2\n} [] ${JSON.stringify(METADATA.name)} null`,
  ),
  comments: one("a{{! x }}b{{!-- }} --}}c\n  {{! alone }}\nd{{log zero}}", "abc\nd"),
  "escaped braces": one("\\{{zero}} \\\\{{zero}} {{{{raw}}}} {{zero}} {{{{/raw}}}}", "{{zero}} \\0 {{zero}} "),
  "lines of their own": one(
    "a\n  {{#each list}}  \r\n  {{this}}\n  {{else}}\n  {{/each}}\nb {{#if list}}\nc{{/if}}\n",
    "a\n  x\n  y\n  z\nb \nc\n",
  ),
  tildes: one("a \n {{~zero~}} \n b {{~#if zero}} c {{~else~}} d {{~/if~}} e", "a0bde"),
  "a tilde before a value": one("\n{{#if list~}}\n  {{zero}} z\n{{/if}}\n", "0z\n"),
  "blanks inside tags": one("{{ #if list }}{{ zero }}{{ else }}{{ /if }}", "0"),
  "partials with a context and arguments": {
    templates: {
      main: '{{#each rows}}{{> parts/row}}{{/each}}{{> parts/row map id="k"}}{{> (lookup ["parts/row"] 0) id=7}}',
      "parts/row": "<{{id}}{{a}}{{@index}}{{../zero}}>",
    },
    expected: "<10><21><k10><70>",
  },
  "indented partials": {
    templates: {
      main: "a\n  {{> outer}}\nb {{> inner}}|",
      outer: "{{#each list}}\n- {{this}}\n{{/each}}\n\n\t{{> inner}}\n{{json map}}\n",
      inner: "{{lines}}end\n",
    },
    expected: 'a\n  - x\n  - y\n  - z\n\n  \tone\n  \ttwo\n  \tend\n{\n  "a": 1,\n  "b": 2\n}\nb one\n two\n end\n|',
  },
  "partial blocks": {
    templates: {
      main: '{{#> frame title="T"}}{{#*inline "foot"}}F{{/inline}}{{title}}{{zero}}{{/frame}}{{#> absent}}fallback{{/absent}}',
      frame: "[{{> @partial-block}}|{{> foot}}]",
    },
    expected: "[T0|F]fallback",
  },
  "inline partials": one(
    '\n{{#*inline "item"}}\n* {{this}}\n{{/inline}}\n{{#each list}}\n  {{> item}}\n{{/each}}\n',
    "  * x\n  * y\n  * z\n",
  ),
};

export const inMetadata = (template: string) => `{{#with crates.0.package.metadata}}${template}{{/with}}`;

export const templateFiles = (templates: Record<string, string>) =>
  Object.fromEntries(Object.entries(templates).map(([name, text]) => [`${name}.hbs`, text]));
