import { describe, expect, it } from "vitest";
import { bans, spansOf } from "../../support/bans.ts";

const project = {
  root: { dependencies: { net: { version: "1", features: ["tls"] } }, features: { default: [] } },
  crates: [{ name: "net", features: { default: ["std"], std: ["alloc"], alloc: [], tls: [], proxy: [] } }],
};
const withRule = (rule: string, more = "") => bans(project, `features = [{ crate = "net", ${rule} }]\n${more}`);

describe("features", () => {
  it("reports denied features that are on, and names that do not exist", async () => {
    const ran = await withRule('deny = ["alloc", "proxy", "tsl", "constructor"]');
    expect(spansOf(ran, "feature-banned")).toEqual([["alloc"]]);
    expect(spansOf(ran, "unknown-feature")).toEqual([["tsl"], ["constructor"]]);
  });

  it("allows what an allowed feature implies, and nothing else", async () => {
    const ran = await withRule('allow = ["default"]');
    expect(ran.findings).toEqual(["error feature-not-explicitly-allowed net@1.0.0"]);
    expect(ran.diagnostics[0].message).toContain("'tls'");
    expect((await withRule('allow = ["default", "tls"]')).findings).toEqual([]);
  });

  it("wants exactly the listed features under exact", async () => {
    const ran = await withRule('exact = true, allow = ["default", "std", "tls", "proxy"]');
    expect(spansOf(ran, "exact-features-mismatch")).toEqual([["true", "proxy"]]);
    expect(ran.diagnostics[0].notes).toContain("'alloc' is enabled but not listed");
    expect((await withRule('exact = true, allow = ["default", "std", "alloc", "tls"]')).findings).toEqual([]);
  });

  it("applies the deny list under exact too", async () => {
    const rule = 'exact = true, allow = ["std", "alloc", "tls"], deny = ["default"]';
    const ran = await withRule(rule, 'external-default-features = "allow"');
    expect(ran.findings).toEqual(["error feature-banned net@1.0.0"]);
  });
});

describe("default features", () => {
  it("have one level for members and one for the rest", async () => {
    const ran = await bans(project, 'workspace-default-features = "warn"\nexternal-default-features = "deny"');
    expect(ran.findings).toEqual([
      "warning default-feature-enabled app@1.0.0",
      "error default-feature-enabled net@1.0.0",
    ]);
  });

  it("stay denied unless the crate's rule names them", async () => {
    const denied = 'external-default-features = "deny"';
    expect((await withRule('deny = ["proxy"]', denied)).findings).toEqual(["error default-feature-enabled net@1.0.0"]);
    expect((await withRule('allow = ["default", "tls"]', denied)).findings).toEqual([]);
  });

  it("need not be listed once their level is set to allow", async () => {
    expect((await withRule('allow = ["std", "tls"]')).status).toBe(2);
    expect((await withRule('allow = ["std", "tls"]', 'external-default-features = "allow"')).findings).toEqual([]);
  });
});
