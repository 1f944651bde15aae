import { Failure } from "../../base/failure.ts";
import { type Diagnostic, type Level, type Severity, severityOf } from "./diagnostic.ts";
import { didYouMean } from "./nearest.ts";

/** Each level lists the codes and the groups (`allowed`, `warnings`, `denied`) that are to have it. */
export type LevelOverrides = { readonly [level in Level]?: readonly string[] | undefined };

export type ApplyOverrides = (diagnostic: Diagnostic) => Diagnostic;

const GROUPS: Readonly<Record<string, Severity>> = { allowed: "note", warnings: "warning", denied: "error" };

/** The override for a code applies first, and then at most one for a group. */
export function compileOverrides(overrides: LevelOverrides, codes: readonly string[]): ApplyOverrides {
  const byCode = new Map<string | undefined, Severity>();
  const bySeverity = new Map<Severity, Severity>();
  const named = new Set<string>();
  for (const level of ["allow", "warn", "deny"] as const) {
    for (const word of overrides[level] ?? []) {
      if (named.has(word)) throw new Failure(`the level of '${word}' is set twice`, { remedy: "name it only once" });
      named.add(word);
      const group = Object.hasOwn(GROUPS, word) ? GROUPS[word] : undefined;
      if (group) bySeverity.set(group, severityOf(level));
      else if (codes.includes(word)) byCode.set(word, severityOf(level));
      else throw unknownWord(word, codes);
    }
  }
  return (diagnostic) => {
    const own = byCode.get(diagnostic.code) ?? diagnostic.severity;
    const severity = bySeverity.get(own) ?? own;
    return severity === diagnostic.severity ? diagnostic : { ...diagnostic, severity };
  };
}

function unknownWord(word: string, codes: readonly string[]): Failure {
  return new Failure(`'${word}' is not a diagnostic code, nor one of allowed, warnings and denied`, {
    remedy: didYouMean(word, [...codes, ...Object.keys(GROUPS)]) ?? "`deny explain` lists the codes",
  });
}
