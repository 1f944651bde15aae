import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { Fields } from "../../cargo/fields.ts";
import { canonicalUrl, isCratesIoIndex } from "../../cargo/source.ts";
import type { StoreContext } from "../context.ts";

export interface Login {
  /** The registry's name in Cargo's configuration, if it has one. */
  readonly name: string | undefined;
  /** The environment variable that can hold its token. */
  readonly variable: string | undefined;
  readonly token: string | undefined;
}

/** The token for the index at exactly this address: from the environment, `credentials.toml` or the configuration. */
export function loginFor(context: StoreContext, indexUrl: string): Login {
  const logins = namesFor(context, indexUrl).map((name) => loginNamed(context, name));
  return logins.find(({ token }) => token) ?? logins[0] ?? { name: undefined, variable: undefined, token: undefined };
}

function namesFor({ cargoConfig, environment }: StoreContext, indexUrl: string): string[] {
  if (isCratesIoIndex(indexUrl)) return ["crates-io"];
  const fromVariables = Object.keys(environment.variables).flatMap(
    (variable) => /^CARGO_REGISTRIES_(.+)_INDEX$/.exec(variable)?.[1]?.toLowerCase() ?? [],
  );
  return [...cargoConfig.keys(["registries"]), ...fromVariables].filter((name) => {
    const registry = cargoConfig.registry(name);
    return registry !== undefined && canonicalUrl(registry.url) === canonicalUrl(indexUrl);
  });
}

function loginNamed({ cargoConfig, environment }: StoreContext, name: string): Login {
  const table = name === "crates-io" ? (["registry"] as const) : (["registries", name] as const);
  const variable = `CARGO_${table.join("_").replaceAll("-", "_").toUpperCase()}_TOKEN`;
  const token = (
    environment.variables[variable] ??
    storedToken(cargoConfig.home, name) ??
    cargoConfig.string([...table, "token"])
  )?.trim();
  if (token && !/^[\t -~]+$/.test(token)) {
    throw new Failure(`the token for the registry '${name}' has characters that HTTP cannot carry`, {
      remedy: `correct it in ${variable} or in Cargo's credentials.toml`,
    });
  }
  return { name, variable, token: token || undefined };
}

function storedToken(home: string, name: string): string | undefined {
  const file =
    readTextFileIfPresent(join(home, "credentials")) ?? readTextFileIfPresent(join(home, "credentials.toml"));
  if (!file) return undefined;
  try {
    const credentials = Fields.of(file);
    if (name === "crates-io") return credentials.table("registry")?.string("token");
    const registries = credentials.table("registries");
    const key = registries?.keys().find((key) => key === name || key.toLowerCase().replaceAll("-", "_") === name);
    return key === undefined ? undefined : registries?.table(key)?.string("token");
  } catch {
    // The usual message would quote the line, and the token with it.
    throw new Failure(`${file.path} is not a valid credentials file`, {
      remedy: "correct it, or write it anew with `cargo login`",
    });
  }
}
