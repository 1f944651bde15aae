import { Failure } from "../../../base/failure.ts";
import { isTable, type TomlTable } from "../../../base/toml/parse.ts";
import { isStringList, tryParseJsonObject } from "../../../base/toml/value-types.ts";
import { unlessEmpty } from "../../../base/unless-empty.ts";
import { type ProviderLaunch, providerFailure, runProvider } from "./provider-process.ts";

export interface RegistryToken {
  readonly value: string;
  /** The provider is asked again from this time on, in epoch milliseconds. */
  readonly renewAt: number;
}

/** A provider is told this of the registry. */
export interface TokenRequest {
  /** The address starts with `sparse+` where that applies. */
  readonly indexUrl: string;
  readonly name: string | undefined;
  /** These are from the answer that demanded a token, each as `name: value`. */
  readonly headers: readonly string[];
}

const PROTOCOL_VERSION = 1;
const EXPIRY_MARGIN_MS = 60_000;

/** Runs `cargo:token-from-stdout`, whose arguments are a command that prints the token. */
export async function tokenFromStdout(
  launch: ProviderLaunch,
  { indexUrl, name }: TokenRequest,
): Promise<RegistryToken> {
  const [program, ...args] = launch.args;
  if (!program) {
    throw new Failure(`${launch.program} names no command`, {
      remedy: "follow it with a command that prints the token",
    });
  }
  const output = await runProvider({
    ...launch,
    program,
    args: args.map((arg) => arg.replaceAll("{index_url}", () => indexUrl)),
    variables: { ...launch.variables, CARGO_REGISTRY_INDEX_URL: indexUrl, CARGO_REGISTRY_NAME_OPT: name },
  });
  const value = output.replace(/\r?\n$/, "");
  if (value.includes("\n")) throw providerFailure(program, "printed more than one line");
  if (value === "") throw providerFailure(program, "printed no token");
  return { value, renewAt: Number.POSITIVE_INFINITY };
}

/** Speaks Cargo's JSON protocol. Returns undefined if the provider has no token for this registry. */
export async function tokenFromPlugin(
  launch: ProviderLaunch,
  request: TokenRequest,
): Promise<RegistryToken | undefined> {
  const { program, args } = launch;
  const { indexUrl, name, headers } = request;
  const output = await runProvider({ ...launch, args: ["--cargo-plugin"] }, (hello) => {
    const versions = messageIn(hello, program).v;
    if (!Array.isArray(versions) || !versions.includes(PROTOCOL_VERSION)) {
      throw providerFailure(program, `does not speak version ${PROTOCOL_VERSION} of Cargo's protocol`);
    }
    const registry = { "index-url": indexUrl, name, headers: unlessEmpty(headers) };
    return `${JSON.stringify({ v: PROTOCOL_VERSION, registry, kind: "get", operation: "read", args: unlessEmpty(args) })}\n`;
  });
  return tokenInAnswer(output.split("\n")[1] ?? "", program);
}

export function tokenInAnswer(line: string, program: string): RegistryToken | undefined {
  const { Ok: granted, Err: refused } = messageIn(line, program);
  if (isTable(granted) && granted.kind === "get" && typeof granted.token === "string") {
    return { value: granted.token, renewAt: renewalOf(granted) };
  }
  if (!isTable(refused)) throw providerFailure(program, "answered without a token");
  if (refused.kind === "not-found" || refused.kind === "url-not-supported") return undefined;
  const reason = [refused.message, refused.kind].find((text) => typeof text === "string") ?? "no reason given";
  const causes = refused["caused-by"];
  throw providerFailure(program, `failed: ${reason}`, isStringList(causes) ? causes : []);
}

function renewalOf({ cache, expiration }: TomlTable): number {
  if (cache === "session") return Number.POSITIVE_INFINITY;
  return cache === "expires" && typeof expiration === "number" ? expiration * 1000 - EXPIRY_MARGIN_MS : 0;
}

function messageIn(line: string, program: string): TomlTable {
  // The parser's own message would quote the line.
  const message = tryParseJsonObject(line);
  if (message) return message;
  throw new Failure(`the credential provider ${program} does not speak Cargo's protocol`, {
    remedy: "if it only prints a token, put `cargo:token-from-stdout` before it in Cargo's configuration",
  });
}
