import { createSecureContext, type SecureContext } from "node:tls";
import type { Environment } from "../environment.ts";
import { trustedAuthorities } from "./authorities.ts";
import type { NetworkSettings } from "./settings.ts";

export type Peer = "server" | "proxy";

/** Whom a TLS handshake accepts. Each context is built once, when first needed, since that is slow. */
export class Trust {
  private readonly environment: Environment;
  private readonly settings: NetworkSettings;
  /** By the path of the named bundle. */
  private readonly contexts = new Map<string | undefined, Promise<SecureContext>>();

  constructor(environment: Environment, settings: NetworkSettings) {
    this.environment = environment;
    this.settings = settings;
  }

  contextFor(peer: Peer): Promise<SecureContext> {
    const named = peer === "proxy" ? this.settings.proxyAuthorities : this.settings.serverAuthorities;
    // As in libcurl, an issuing authority that is trusted needs no root above it.
    const options = { ...this.settings.tlsVersions, allowPartialTrustChain: true };
    const context =
      this.contexts.get(named?.path) ??
      trustedAuthorities(this.environment, named).then((ca) => createSecureContext({ ...options, ca }));
    this.contexts.set(named?.path, context);
    return context;
  }
}
