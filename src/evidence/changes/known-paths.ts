import type { Mention, Names, Path } from "../rust/names.ts";
import type { CodeReach } from "./code-facts.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** These crates exist to talk to another machine. */
const CLIENTS = words(`
  attohttpc awc async_tungstenite binary_install cached_path chttp curl curl_sys dns_lookup downloader ehttp fetch_data
  ftp hf_hub hickory_client hickory_resolver http_req hyper hyper_rustls hyper_tls hyper_util isahc lettre minreq
  mio_httpc nyquest octocrab oxhttp quinn reqwest reqwest_middleware rquest russh self_update socket2 ssh2 suppaftp surf
  teloxide tinyget tokio_tungstenite trust_dns_client trust_dns_resolver tungstenite ureq websocket wreq bitreq
`);
/** These count whichever runtime they come from. */
const SOCKETS = words("TcpStream TcpListener TcpSocket UdpSocket ToSocketAddrs");
const LOOKUPS = words("to_socket_addrs lookup_host");
const SYSTEM_SOCKETS = words("socket connect sendto getaddrinfo gethostbyname");
const WINDOWS_NETWORK =
  /^(?:URLDownloadTo(?:Cache)?File|InternetOpen(?:Url)?|InternetConnect|WinHttpOpen|WSAConnect)[AW]?$/;
const GIT_TRANSFERS =
  /^(?:git2::(?:Repository::clone|build::RepoBuilder|FetchOptions|RemoteCallbacks)|gix::prepare_clone)/;
const SECRET_STORES = words("dotenv dotenvy dotenv_codegen dotenvy_macro keyring secret_service");
const DECODERS = words("base64 base32 base85 bs58 data_encoding obfstr litcrypt");
const SYSTEM_STARTS = /^(?:system|popen|exec[lv]p?e?|posix_spawnp?)$/;
const OTHER_STARTS =
  /^(?:duct::cmd|duct_sh::sh\w*|xshell::cmd|cmd_lib::(?:run_cmd|run_fun|spawn\w*)|subprocess::(?:Exec::(?:cmd|shell)|Popen::create)|run_script::run\w*)$|(?:^|::)(?:WinExec|ShellExecute[AW]|CreateProcess[AW])$/;

/** Tells what a resolved path shows. A name alone may be a variable's, unless it is imported. */
export function reachOfPath(path: Path, { path: written, isImport }: Mention, names: Names): CodeReach | undefined {
  const [first = "", last = ""] = [path[0], path.at(-1)];
  const isFromCrate = path.length > 1 || (isImport && written.length === 1);
  const socket = path.find((segment) => SOCKETS.has(segment));
  if (isFromCrate && CLIENTS.has(first)) return { kind: "network", what: first };
  if (socket || LOOKUPS.has(last)) return { kind: "network", what: `std::net::${socket ?? "ToSocketAddrs"}` };
  if (WINDOWS_NETWORK.test(last)) return { kind: "network", what: last };
  if (SYSTEM_SOCKETS.has(last) && !isImport && isOfSystem(path, names))
    return { kind: "network", what: `libc::${last}` };
  if (GIT_TRANSFERS.test(path.join("::"))) return { kind: "network", what: first };
  if (isFromCrate && SECRET_STORES.has(first)) return { kind: "credentials", what: first };
  return weakReachOf(path, isFromCrate, names);
}

function weakReachOf(path: Path, isFromCrate: boolean, names: Names): CodeReach | undefined {
  const [first = "", last = ""] = [path[0], path.at(-1)];
  if (last === "home_dir" && isFromCrate) return { kind: "home", what: "the home directory" };
  if (isOfEnv(path, names) && /^vars(?:_os)?$/.test(last)) return { kind: "environment", what: "every variable" };
  const isDecoder = (isFromCrate && DECODERS.has(first)) || (first === "hex" && last === "decode");
  return isDecoder ? { kind: "encoded", what: first } : undefined;
}

/** `builder` takes the program and gets its arguments later; `line` takes all at once. */
export function startOfPath(path: Path, names: Names): "builder" | "line" | undefined {
  const isCommand = path.at(-1) === "new" && path.at(-2) === "Command";
  if (isCommand) return path[0]?.startsWith("clap") ? undefined : "builder";
  const isSystem = SYSTEM_STARTS.test(path.at(-1) ?? "") && isOfSystem(path, names);
  return isSystem || OTHER_STARTS.test(path.join("::")) ? "line" : undefined;
}

export function readsVariable(path: Path, names: Names): boolean {
  const last = path.at(-1) ?? "";
  return ["env", "option_env", "getenv"].includes(last) || (/^var(?:_os)?$/.test(last) && isOfEnv(path, names));
}

function isOfEnv(path: Path, names: Names): boolean {
  return path.length === 1 ? names.importsAllOf("env") : path.at(-2) === "env";
}

function isOfSystem(path: Path, names: Names): boolean {
  return path.length === 1 ? names.importsAllOf("libc") : ["libc", "nix", "rustix"].includes(path[0] ?? "");
}
