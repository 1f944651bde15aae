import { Failure } from "../../../base/failure.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import type { HttpResponse } from "../../../base/net/network.ts";
import { TRUST_VARIABLE } from "../../cargo/checkout.ts";
import { STORED_TOKEN } from "../../cargo/config.ts";
import { indexUrlOf, type RegistrySource } from "../../cargo/source.ts";
import { neutralDirectory } from "../../cargo/start-cargo.ts";
import type { StoreContext } from "../context.ts";
import { type RegistryToken, tokenFromPlugin, tokenFromStdout } from "./protocols.ts";
import { KEY_STORES, LoginSettings, type ProviderCommand, SIGNED_TOKEN, TOKEN_FROM_STDOUT } from "./settings.ts";

/** The next provider is a key store, which only Cargo can open. */
export class InKeyStore extends Error {
  readonly keyStore: readonly string[];

  constructor({ program, args }: ProviderCommand) {
    super(`only Cargo can ask ${program}`);
    this.keyStore = [program, ...args];
  }
}

/** Gets one registry's token from its credential providers. Nothing is read or run until a token is wanted. */
export class Login {
  private readonly context: StoreContext;
  private readonly registry: RegistrySource;
  private knownSettings: LoginSettings | undefined;
  private challenge: HttpResponse["headers"] = {};
  private latest: Promise<RegistryToken> | undefined;
  private keyStoreFailure: Failure | undefined;

  constructor(context: StoreContext, registry: RegistrySource) {
    this.context = context;
    this.registry = registry;
  }

  /** Keeps the headers of the answer that demanded a token. */
  noteChallenge(headers: HttpResponse["headers"]): void {
    this.challenge = headers;
  }

  /** Requests wait in line, so that a provider never runs twice at once, nor again after it has failed. */
  async token(): Promise<string> {
    this.latest = this.latest?.then((token) => (Date.now() < token.renewAt ? token : this.ask())) ?? this.ask();
    return (await this.latest).value;
  }

  /** Goes on to the providers after the key store. `failure` is reported if they have no token either. */
  passOverKeyStore(failure: Failure): void {
    if (this.keyStoreFailure) return;
    this.keyStoreFailure = failure;
    this.latest = undefined;
  }

  refusal(problem: string): Failure {
    const { name } = this.settings();
    const loginUrl = /\blogin_url="([^"]+)"/i.exec(this.challenge["www-authenticate"] ?? "")?.[1];
    return new Failure(`the registry at ${displayUrl(this.registry.url)} ${problem}`, {
      notes: loginUrl === undefined ? [] : [`the registry gives out tokens at ${loginUrl}`],
      remedy:
        name === undefined
          ? "name this index under [registries] in Cargo's configuration, and set a token for that name"
          : `run \`cargo login --registry ${name}\`${this.variableHint()}`,
    });
  }

  private variableHint(): string {
    const settings = this.settings();
    const isRead = settings.providers().some(({ program }) => program === STORED_TOKEN);
    return isRead ? `, or set a valid token in ${settings.tokenVariable()}` : "";
  }

  private settings(): LoginSettings {
    this.knownSettings ??= new LoginSettings(this.context.environment, this.context.loginConfig(), this.registry);
    return this.knownSettings;
  }

  private async ask(): Promise<RegistryToken> {
    let obstacle: Failure | undefined;
    for (const provider of this.settings().providers()) {
      const outcome = await this.askProvider(provider);
      if (outcome instanceof Failure) obstacle ??= outcome;
      else if (outcome) return this.sendable(outcome);
    }
    // A token that is set stands in for a provider that could not be asked.
    const stored = obstacle && this.storedToken();
    if (stored) return this.sendable(stored);
    throw obstacle ?? this.refusal("needs a token, and none is set (status 401)");
  }

  /** A failure is returned if the provider was not asked, and thrown if it was. */
  private async askProvider(named: ProviderCommand): Promise<RegistryToken | Failure | undefined> {
    const { environment } = this.context;
    const settings = this.settings();
    if (named.program === STORED_TOKEN) return this.storedToken();
    if ((KEY_STORES.get(named.program) ?? environment.platform) !== environment.platform) return undefined;
    const provider = settings.permitted(named);
    if (!provider) return this.notPermitted(named);
    if (provider.program === SIGNED_TOKEN) {
      return new Failure(`${SIGNED_TOKEN}, an unstable credential provider of Cargo, is not supported`, {
        remedy: "run `cargo fetch` first, and then deny with --offline",
      });
    }
    if (KEY_STORES.has(provider.program)) {
      if (this.keyStoreFailure) return this.keyStoreFailure;
      throw new InKeyStore(provider);
    }
    const launch = { ...provider, directory: this.directoryFor(provider), variables: environment.variables };
    const headers = Object.entries(this.challenge).map(([name, value]) => `${name}: ${value}`);
    const request = { indexUrl: indexUrlOf(this.registry), name: settings.name, headers };
    return provider.program === TOKEN_FROM_STDOUT ? tokenFromStdout(launch, request) : tokenFromPlugin(launch, request);
  }

  /**
   * In the checkout, a command such as `python -m keyring` would run the checkout's files. One in a variable was written
   * for this run and may mean to; but Windows looks for any program in the working directory first.
   */
  private directoryFor({ file }: ProviderCommand): string {
    const { environment } = this.context;
    const isMeantHere = this.settings().checkout.isTrusted || (!file && environment.platform !== "win32");
    return isMeantHere ? environment.cwd : neutralDirectory(environment);
  }

  private storedToken(): RegistryToken | undefined {
    const value = this.settings().storedToken();
    return value === undefined ? undefined : { value, renewAt: Number.POSITIVE_INFINITY };
  }

  private sendable(token: RegistryToken): RegistryToken {
    if (/^[\t -~]+$/.test(token.value)) return token;
    throw this.refusal("has a token with characters that HTTP cannot carry");
  }

  private notPermitted({ program, args, file }: ProviderCommand): Failure {
    const variable = this.settings().tokenVariable();
    const shown = withoutCredentials(program === TOKEN_FROM_STDOUT ? (args[0] ?? program) : program);
    return new Failure(
      `the registry at ${displayUrl(this.registry.url)} needs a token, and ${shown} was not run for one`,
      {
        notes: [`only ${file?.place.file.path} names this credential provider, and that file comes with the checkout`],
        remedy: `if you trust this checkout, set ${TRUST_VARIABLE}=1; or name the provider in your own Cargo configuration${
          variable === undefined ? "" : `, or set ${variable}`
        }`,
      },
    );
  }
}
