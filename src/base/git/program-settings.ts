import type { Environment, Variables } from "../environment.ts";
import { isWebAddress } from "../net/address.ts";
import { gitSettings } from "../net/git-config.ts";
import type { GitSetting } from "../net/git-config-syntax.ts";
import type { NetworkSettings } from "../net/settings.ts";
import { LABORIOUS_FACTOR } from "../net/watchdog.ts";
import type { GitContext } from "./remote.ts";

export interface ProgramTarget {
  readonly url: string;
  /** This is the address after git's `insteadOf` rules. */
  readonly rewritten: string;
  /** It is set where Cargo would fetch by itself: git then gets Cargo's settings, and asks for no password. */
  readonly isStandIn: boolean;
}

/** The values of these keys add up. Of any other key, the last value counts. */
const LIST_KEY = /\.(?:insteadof|extraheader|helper)$/;

/** Makes the environment in which git fetches. Settings go here, since anyone may read a command line. */
export function programEnvironment(
  context: GitContext,
  target: ProgramTarget,
  gitdir: string | undefined,
): Environment {
  const { environment } = context;
  const settings = context.network.settings();
  const takesOver = target.isStandIn && isWebAddress(target.rewritten);
  const added = [
    ...boundToPlace(context, gitdir),
    ...(takesOver && settings.proxy !== undefined ? [{ key: "http.proxy", value: settings.proxy }] : []),
  ];
  const variables = {
    // Left to itself, the git program waits for a stalled HTTP server for ever.
    GIT_HTTP_LOW_SPEED_LIMIT: `${settings.lowSpeedLimit}`,
    GIT_HTTP_LOW_SPEED_TIME: `${Math.min(settings.timeout, LABORIOUS_FACTOR * (settings.patience ?? settings.timeout)) / 1000}`,
    ...environment.variables,
    ...(takesOver && { ...authorityVariables(environment.variables, settings), GIT_TERMINAL_PROMPT: "0" }),
    ...settingVariables(environment.variables, added),
    // Whether a failure may pass is told from git's words.
    LANGUAGE: "en",
  };
  return { ...environment, variables };
}

/** Finds what `includeIf "gitdir:..."` gives a repository of Cargo's, and git would not give ours. */
function boundToPlace({ environment, network }: GitContext, gitdir: string | undefined): GitSetting[] {
  const wanted = gitSettings(environment, network.settings().gitDirectory);
  const given = gitdir === undefined ? [] : gitSettings(environment, gitdir);
  return wanted.filter(({ key, value, dependsOnPlace }, index) => {
    if (!dependsOnPlace || /^include(?:if)?\./.test(key)) return false;
    const isOverridden = !LIST_KEY.test(key) && wanted.findLastIndex((other) => other.key === key) > index;
    return !isOverridden && !given.some((other) => other.key === key && other.value === value);
  });
}

/** A git that is built with GnuTLS reads none of OpenSSL's variables. */
function authorityVariables(variables: Variables, settings: NetworkSettings): Variables {
  return {
    GIT_SSL_CAINFO: settings.serverAuthorities?.path ?? variables.GIT_SSL_CAINFO ?? variables.SSL_CERT_FILE,
    GIT_SSL_CAPATH: variables.GIT_SSL_CAPATH ?? variables.SSL_CERT_DIR,
    GIT_PROXY_SSL_CAINFO: settings.proxyAuthorities?.path ?? variables.GIT_PROXY_SSL_CAINFO,
  };
}

function settingVariables(variables: Variables, settings: readonly GitSetting[]): Variables {
  const first = Number(variables.GIT_CONFIG_COUNT) || 0;
  const pairs = settings.flatMap(({ key, value }, index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return pairs.length === 0 ? {} : { ...Object.fromEntries(pairs), GIT_CONFIG_COUNT: `${first + settings.length}` };
}
