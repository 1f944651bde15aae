import { specEntry } from "../../../policy/config/package-spec.ts";
import { list, refine, string, type ValueOf } from "../../../policy/config/shape.ts";
import { defaulted, optional, table } from "../../../policy/config/table.ts";
import { level, reach } from "../../../policy/config/values.ts";

const RUST_VERSION = /^\d+\.\d+(?:\.\d+(?:-[\w.]+)?)?$/;

const rustVersion = refine(
  string,
  (text, place, problems) =>
    RUST_VERSION.test(text)
      ? text
      : problems.error(place, `'${text}' is not a Rust version`, { code: "custom", remedy: 'write it as in "1.80"' }),
  { title: "Rust version", pattern: RUST_VERSION.source },
);

export const stdReplacementsSection = table({
  level: defaulted(level, "deny", "For a crate that the standard library has replaced, wholly or in part."),
  scope: defaulted(reach, "workspace", "Whose direct dependencies are reported."),
  rustVersion: optional(rustVersion, "The Rust version assumed for dependents that declare no `rust-version`."),
  ignoreRustVersion: defaulted(reach, "none", "The dependents whose Rust version is disregarded."),
  ignore: defaulted(
    list(specEntry({ reason: optional(string, "Why the crate stays.") })),
    [],
    "Crates that are not reported.",
  ),
});

export type StdReplacementsConfig = ValueOf<typeof stdReplacementsSection>;
