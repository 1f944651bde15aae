import { expect, it } from "vitest";
import { addressOf } from "../../../src/checks/sources/address.ts";
import { allowedSourcesOf } from "../../../src/checks/sources/allowed-sources.ts";
import { sourcesSection } from "../../../src/checks/sources/config.ts";
import { readConfig } from "../../../src/policy/config/read.ts";
import { settingsIn } from "../../../src/policy/config/setting.ts";
import { CRATES_IO, tryParseSource } from "../../../src/project/cargo/source.ts";

function admits(key: string, entry: string, id: string) {
  const text = `${key} = ["${entry}"]`;
  const source = tryParseSource(id);
  const allowances = allowedSourcesOf(readConfig(sourcesSection, settingsIn({ path: "deny.toml", text })).value);
  return allowances.some((allowance) => allowance.admits(source, addressOf(source.url, source.kind)));
}

it.each([
  ["allow-git", "https://host.test/a/b", "git+https://host.test/a/b.git?rev=1#2"],
  ["allow-git", "git+https://HOST.test:443/a/b.git", "git+https://host.test/a/b/"],
  ["allow-git", "ssh://host.test:22/a", "git+ssh://git@host.test/a"],
  ["allow-git", "https://host.test/index", "registry+https://host.test/index"],
  ["allow-registry", "sparse+https://host.test/index", "sparse+https://host.test/index/"],
  ["allow-registry", "http://192.0.2.1:8080/", "sparse+http://192.0.2.1:8080/"],
  ["private", "https://host.test", "git+https://host.test/a"],
  ["private", "https://host.test/acme", "git+https://host.test/acme/a"],
  ["private", "https://host.test/acme/", "sparse+https://host.test/acme/index/"],
  ["allow-org.github", "Acme", "git+ssh://git@github.com/acME/a"],
  ["allow-org.gitlab", "acme", "git+https://gitlab.com/acme/group/a"],
  ["allow-org.bitbucket", "acme", "git+https://bitbucket.org/acme/a"],
])("%s %s admits %s", (key, entry, id) => {
  expect(admits(key, entry, id)).toBe(true);
});

it.each([
  ["allow-git", "https://host.test/a", "git+https://host.test/a/b"],
  ["allow-git", "https://host.test/a", "git+https://host.test/A"],
  ["allow-git", "https://host.test/a", "git+ssh://host.test/a"],
  ["allow-git", "https://host.test/a", "git+https://host.test:8443/a"],
  ["allow-git", "https://host.test/a", "git+https://host.test@other.test/a"],
  ["allow-git", "file:///a", "git+file:///a"],
  ["allow-registry", "https://host.test/index", CRATES_IO.id],
  ["private", "https://host.test/acme", "git+https://host.test/acme-other/a"],
  ["private", "https://host.test/acme", "git+https://host.test/acme/../other/a"],
  ["private", "https://host.test", "git+https://host.test.other.test/a"],
  ["allow-org.github", "acme", "git+https://gitlab.com/acme/a"],
  ["allow-org.github", "acme", "git+https://github.com/other/acme"],
  ["allow-org.github", "acme", "registry+https://github.com/acme/index"],
])("%s %s does not admit %s", (key, entry, id) => {
  expect(admits(key, entry, id)).toBe(false);
});
