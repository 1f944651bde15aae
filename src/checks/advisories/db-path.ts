import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { type Placed, refine, type Shape, string } from "../../policy/config/shape.ts";
import { cargoHome } from "../../project/cargo/config.ts";

const VARIABLE = /\$(?:(\w+)|\{(\w+)(?::-([^}]*))?\})/g;

/** A path that may begin with `~` and hold variables. */
export const pathTemplate: Shape<Placed<string>> = refine(string, (value, place, problems) => {
  const start = value.replace(VARIABLE, (use) => " ".repeat(use.length)).indexOf("$");
  if (start < 0) return { value, place };
  return problems.error({ ...place, within: { start, end: value.length } }, "this '$' begins no variable", {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the syntax of the key
    remedy: "write $NAME, ${NAME} or ${NAME:-default}",
  });
});

export function expandPath({ value, place }: Placed<string>, environment: Environment): string {
  const expanded = value.replace(VARIABLE, (use, bare?: string, braced?: string, fallback?: string, start = 0) => {
    const name = bare ?? braced ?? "";
    const content = name === "CARGO_HOME" ? cargoHome(environment) : (environment.variables[name] ?? fallback);
    if (content !== undefined) return content;
    throw new Failure(`advisories.db-path uses the variable ${name}, which is not set`, {
      place: { ...place, within: { start, end: start + use.length } },
      remedy: `set it, or give a default: \${${name}:-default}`,
    });
  });
  return resolve(environment.cwd, value.startsWith("~") ? environment.home + expanded.slice(1) : expanded);
}
