import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { get } from "node:http";
import { createServer } from "node:https";
import { join } from "node:path";
import { createSecureContext, type SecureContext } from "node:tls";
import type { TestProject } from "../../support/project.ts";
import { versionOf } from "../../support/project-packages.ts";
import { crateArchive } from "../../support/project-registry.ts";
import { runProgram } from "../../support/run.ts";
import { scratch } from "../../support/scratch.ts";
import { NOW } from "../../support/vet.ts";
import type { World } from "../../support/vet-world.ts";

let authority: string | undefined;
const contexts = new Map<string, SecureContext>();

function certify(directory: string, name: string, ...extra: string[]) {
  const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", `${name}.key`];
  const args = ["req", "-x509", ...key, "-out", `${name}.pem`, "-subj", `/CN=${name}`, "-days", "2", ...extra];
  execFileSync("openssl", args, { cwd: directory, stdio: "ignore" });
}

function contextFor(host: string, directory: string) {
  if (!contexts.has(host)) {
    const extensions = ["-addext", `subjectAltName=DNS:${host}`, "-addext", "basicConstraints=CA:FALSE"];
    certify(directory, host, "-CA", "authority.pem", "-CAkey", "authority.key", ...extensions);
    const [key, cert] = ["key", "pem"].map((ending) => readFileSync(join(directory, `${host}.${ending}`)));
    contexts.set(host, createSecureContext({ key, cert }));
  }
  return contexts.get(host);
}

function pathInWorld(path: string) {
  if (path.endsWith("/registry.toml")) return "/registry.toml";
  if (path.endsWith("/download")) return path.replace("/api/v1", "");
  return path.startsWith("/api/") ? path : `/index${path}`;
}

/**
 * Gives a way to run cargo-vet against the world. Its addresses are built in, so the world becomes its proxy and
 * answers for every host itself, under a certificate authority made for the test. Nothing leaves the machine.
 */
export function cargoVetIn(world: World) {
  if (authority === undefined) {
    authority = scratch();
    certify(authority, "authority");
  }
  const directory = authority;
  const secure = createServer(
    { SNICallback: (host, done) => done(null, contextFor(host, directory)) },
    (request, response) => {
      get(world.url + pathInWorld(request.url ?? ""), (answer) =>
        answer.pipe(response.writeHead(answer.statusCode ?? 500)),
      );
    },
  );
  world.server.on("connect", (_, socket) => {
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    secure.emit("connection", socket);
  });
  const env = {
    HTTPS_PROXY: world.url,
    HTTP_PROXY: world.url,
    NO_PROXY: "127.0.0.1",
    CARGO_HTTP_CAINFO: join(directory, "authority.pem"),
    NO_COLOR: "1",
  };
  // cargo-vet sometimes reads a download before it has finished writing it, so its cache is filled beforehand.
  const archives = world.published.map((crate) => [
    `cache/${crate.name}-${versionOf(crate)}.crate`,
    crateArchive(crate),
  ]);
  const cache = ["--cache-dir", scratch(Object.fromEntries(archives))];
  return (project: TestProject, args: string[]) =>
    runProgram("cargo", ["vet", ...args, ...NOW, ...cache], project, { env });
}
