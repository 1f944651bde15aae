import MarkdownIt, { type Token } from "markdown-it";
import { html, Markup } from "./markup.ts";

/** The longest advisory of RustSec has a sixth of this. The rest of a longer one is shown as it is written. */
const LONGEST_TEXT = 64 * 1024;
/** A table fills up its short rows, and each use of a reference repeats its address, so a short text can make a huge page. */
const MOST_CELLS = 50_000;
const MOST_ADDRESS_TEXT = 4 * LONGEST_TEXT;
const TAGS = /^(?:p|ul|ol|li|blockquote|em|strong|s|table|thead|tbody|tr|th|td)$/;

const parser = new MarkdownIt({ html: false, linkify: false });

/**
 * Renders someone else's Markdown. The library only parses: each tag here is our own, raw HTML stays text, an image
 * becomes a link, and a link leads only to the web.
 */
export function renderMarkdown(text: string): Markup {
  const start = text.slice(0, LONGEST_TEXT);
  const tokens = mostCellsIn(start) > MOST_CELLS ? undefined : parser.parse(start, {});
  if (!tokens || addressLengthOf(tokens) > MOST_ADDRESS_TEXT) return html`<pre>${text}</pre>`;
  const rest = text.length > LONGEST_TEXT && html`<pre>${text.slice(LONGEST_TEXT)}</pre>`;
  return html`${tokens.map(render)}${rest}`;
}

function mostCellsIn(text: string): number {
  const lines = text.split(/\r\n?|\n/);
  return lines.length * lines.reduce((most, line) => Math.max(most, line.split("|").length), 0);
}

function addressLengthOf(tokens: readonly Token[]): number {
  return tokens
    .flatMap(({ children }) => children ?? [])
    .reduce((sum, token) => sum + String(token.attrGet("href") ?? token.attrGet("src") ?? "").length, 0);
}

function linkStart(address: unknown): Markup {
  return typeof address === "string" && /^https?:\/\//i.test(address)
    ? html`<a href="${address}" rel="noreferrer">`
    : html`<a>`;
}

function render(token: Token): Markup {
  const { type, tag, nesting, content, children, hidden } = token;
  switch (type) {
    case "inline":
      return html`${children?.map(render)}`;
    case "code_inline":
      return html`<code>${content}</code>`;
    case "fence":
    case "code_block":
      return html`<pre>${content}</pre>`;
    case "softbreak":
      return html`\n`;
    case "hardbreak":
    case "hr":
      return html`<${tag}>`;
    case "image":
      return html`${linkStart(token.attrGet("src"))}[image${content && `: ${content}`}]</a>`;
    case "link_open":
      return linkStart(token.attrGet("href"));
    case "link_close":
      return html`</a>`;
    case "ordered_list_open":
      return html`<ol start="${token.attrGet("start") ?? 1}">`;
    default: {
      // An advisory's headings must not compete with the page's.
      const name = type.startsWith("heading") ? "h4" : TAGS.test(tag) && !hidden && tag;
      return name ? new Markup(`<${nesting < 0 ? "/" : ""}${name}>`) : html`${content}`;
    }
  }
}
