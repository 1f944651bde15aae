import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { FORMATS } from "../../src/report/report.ts";
import { safeLine, safeText } from "../../src/report/terminal/safe-text.ts";
import { widthOf } from "../../src/report/terminal/width.ts";
import { deny } from "../support/run.ts";
import { CHECK_HOSTILE, hostileProject } from "./hostile.ts";

const OBEYED_CHARACTER = /(?![\t\n])[\p{Cc}\p{Bidi_Control}\u2028\u2029]/u;
const WORKFLOW_COMMAND = /^\s*::|##(?:vso|teamcity)?\[/im;

describe("safe text", () => {
  it("leaves ordinary text as it is", () => {
    const text = "Zoë's 日本語 crate 👩‍💻\n\tstd::mem::swap ## heading";
    expect(safeText(text)).toBe(text);
  });

  it("spells out what it takes away", () => {
    expect(safeText("a\u001b[31m\u202eb\rc\r\nd")).toBe("a\\u{1b}[31m\\u{202e}b\\u{d}c\nd");
    expect(safeLine("a\nb")).toBe("a b");
  });

  it("lets no control character or workflow command through", () => {
    const pieces = [..."\r\n\t :#[\u0000\u001b\u0085\u009b\u00a0\u2028\u202e\u2066\u061c", "::", "##", "vso", "x"];
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...pieces) }), (text) => {
        for (const safe of [safeText(text), safeLine(text)]) {
          expect(safe).not.toMatch(OBEYED_CHARACTER);
          expect(safe).not.toMatch(WORKFLOW_COMMAND);
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});

it("measures wide and combining characters as a terminal does", () => {
  expect(["abc", "日本", "e\u0301", "🦀"].map(widthOf)).toEqual([3, 4, 1, 2]);
});

it.each(FORMATS)("keeps hostile text inert in the %s format", async (format) => {
  const { status, stdout, stderr } = await deny(hostileProject(), [
    "--format",
    format,
    "-L",
    "debug",
    ...CHECK_HOSTILE,
  ]);
  const ownAnnotation = /^::(?:error|warning) file=[\w./]+,line=\d+,[\w=,]+title=deny%3A [a-z-]+::/gm;
  const printed = `${stdout.replace(ownAnnotation, "")}\n${stderr}`;
  expect(status).toBe(7);
  expect(printed).toContain("evil");
  expect(printed).not.toMatch(OBEYED_CHARACTER);
  expect(printed).not.toMatch(WORKFLOW_COMMAND);
});
