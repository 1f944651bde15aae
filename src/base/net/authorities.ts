import { delimiter, join } from "node:path";
import { rootCertificates } from "node:tls";
import type { Environment } from "../environment.ts";
import { Failure, unlessThrown } from "../failure.ts";
import { namesIn, readTextFileIfPresent, statIfPresent } from "../files/read.ts";
import { certificatesIn, storedAuthorities } from "./certificate-store.ts";
import type { AuthorityFile } from "./settings.ts";

/** Linux distributions and the BSDs keep the authorities that the system trusts in these files. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/pki/tls/cacert.pem",
  "/etc/ssl/cert.pem",
  "/usr/local/etc/ssl/cert.pem",
];
const SYSTEM_DIRECTORIES = ["/etc/ssl/certs", "/etc/pki/tls/certs"];

/** OpenSSL finds a certificate in a directory by the hash of its subject, and sees no other file. */
const HASHED_NAME = /^[0-9a-f]{8}\.\d+$/;

/** Returns the certificates, in PEM, that Cargo would trust on this system. `named` is the bundle of its settings. */
export async function trustedAuthorities(
  environment: Environment,
  named: AuthorityFile | undefined,
): Promise<string[]> {
  const { platform, variables } = environment;
  const hasStore = platform === "darwin" || platform === "win32";
  const own = named && namedAuthorities(named);
  if (own && hasStore) return own;
  // With OpenSSL, a named bundle takes the place of the system's bundle, but not of its directory.
  const bundle = own ?? [...systemBundle(environment), ...readQuietly(variables.NODE_EXTRA_CA_CERTS)];
  // Windows fetches a public root only when one of its own programs first needs it, so Node's list is added.
  const stored = hasStore ? [...(await storedAuthorities(environment)), ...rootCertificates] : [];
  return [...new Set([...bundle, ...directoryAuthorities(environment), ...stored])];
}

function namedAuthorities({ path, setting }: AuthorityFile): string[] {
  const text = readTextFileIfPresent(path)?.text;
  const certificates = certificatesIn(text ?? "");
  if (certificates.length > 0) return certificates;
  const problem = text === undefined ? "does not exist" : "holds no PEM certificate";
  throw new Failure(`${setting} names ${path}, which ${problem}`, {
    remedy: "point it at a bundle of certificates, or remove it",
  });
}

function systemBundle({ variables }: Environment): readonly string[] {
  const path = [variables.SSL_CERT_FILE, ...SYSTEM_BUNDLES].find((path) => path && statIfPresent(path)?.isFile());
  return path ? readQuietly(path) : rootCertificates;
}

function directoryAuthorities({ variables }: Environment): string[] {
  const named = variables.SSL_CERT_DIR?.split(delimiter).filter((path) => statIfPresent(path)?.isDirectory()) ?? [];
  return (named.length > 0 ? named : SYSTEM_DIRECTORIES).flatMap((directory) =>
    namesIn(directory).flatMap((name) => (HASHED_NAME.test(name) ? readQuietly(join(directory, name)) : [])),
  );
}

/** A file of the system's that cannot be read only leaves its authorities untrusted. */
function readQuietly(path: string | undefined): string[] {
  return path ? certificatesIn(unlessThrown(() => readTextFileIfPresent(path)?.text) ?? "") : [];
}
