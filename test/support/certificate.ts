import { createHash, generateKeyPairSync, sign } from "node:crypto";

function der(tag: number, ...parts: Buffer[]) {
  const content = Buffer.concat(parts);
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.of(tag, ...size), content]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const oid = (hex: string) => der(0x06, Buffer.from(hex, "hex"));
const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const [COMMON_NAME, ALTERNATIVE_NAMES, CONSTRAINTS] = [oid("550403"), oid("551d11"), oid("551d13")];
const nameOf = (text: string) => der(0x31, sequence(COMMON_NAME, der(0x0c, Buffer.from(text))));

type Authority = ReturnType<typeof makeAuthority>;

/** A new certificate for 127.0.0.1 and localhost, so that no key is kept in the repository. It signs itself by default. */
export function makeCertificate(issuer?: Authority) {
  const names = sequence(der(0x87, Buffer.of(127, 0, 0, 1)), der(0x82, Buffer.from("localhost")));
  return issue("loopback", sequence(ALTERNATIVE_NAMES, der(0x04, names)), issuer);
}

/** `name` is in lower case. `hashedName` is the file name under which OpenSSL looks for it in a directory. */
export function makeAuthority(name: string, issuer?: { name: string; key: string }) {
  const extension = sequence(CONSTRAINTS, der(0x04, sequence(der(0x01, Buffer.of(255)))));
  const hash = createHash("sha1").update(nameOf(name)).digest().subarray(0, 4).reverse().toString("hex");
  return { ...issue(name, extension, issuer), name, hashedName: `${hash}.0` };
}

function issue(name: string, extension: Buffer, issuer?: { name: string; key: string }) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
  const signed = sequence(
    der(0xa0, der(0x02, Buffer.of(2))),
    der(0x02, Buffer.of(1)),
    ECDSA_WITH_SHA256,
    sequence(nameOf(issuer?.name ?? name)),
    sequence(der(0x17, Buffer.from("200101000000Z")), der(0x18, Buffer.from("99991231235959Z"))),
    sequence(nameOf(name)),
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(extension)),
  );
  const signature = der(0x03, Buffer.of(0), sign("sha256", signed, issuer?.key ?? privateKey));
  const lines = sequence(signed, ECDSA_WITH_SHA256, signature)
    .toString("base64")
    .replace(/.{1,64}/g, "$&\n");
  return {
    key: `${privateKey.export({ type: "pkcs8", format: "pem" })}`,
    cert: `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`,
  };
}
