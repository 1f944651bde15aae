import { test } from "vitest";
import { LOGIN_PAGE } from "../support/http-server.ts";
import { expectOneFailure, expectRightResult, makeOnlineCheck } from "../support/online-check.ts";

const ENTRY = /index\/..\//;

test.each([
  ["registry", /config/, LOGIN_PAGE, "an HTML page"],
  ["registry", /./, { status: 401 }, "needs a token"],
  ["registry", ENTRY, "reset", "the connection broke off"],
  ["registry", ENTRY, LOGIN_PAGE, "an HTML page"],
  ["registry", ENTRY, { status: 429 }, "status 429"],
  ["registry", /download/, "cut", "the connection broke off"],
  ["registry", /download/, "half", "timed out"],
  ["registry", /download/, { status: 500 }, "status 500"],
  ["registry", /download/, { body: "other bytes" }, "is not the one in Cargo.lock"],
  ["git", /dependency\/git-upload-pack/, "cut", "the connection broke off"],
  ["git", /dependency/, { status: 401 }, "wants a login"],
  ["git", /database/, LOGIN_PAGE, "not from a git server"],
  ["git", /database\/git-upload-pack/, "stall", "timed out"],
] as const)(
  "a %s server that answers %s with %j ends the run, and the next works",
  async (server, path, fault, text) => {
    const check = await makeOnlineCheck();
    check[server].fail(path, fault);
    expectOneFailure(await check.run([], text === "timed out" ? { CARGO_HTTP_TIMEOUT: "1" } : {}), text);
    check[server].heal();
    expectRightResult(await check.run());
  },
);

test("faults that pass do not change the result", async () => {
  const { registry, git, run } = await makeOnlineCheck();
  registry.fail(/config/, { status: 429, headers: { "retry-after": "0" } }, 1);
  registry.fail(ENTRY, "reset", 2);
  registry.fail(/download/, "cut", 2);
  git.fail(/refs/, { status: 500 }, 1);
  git.fail(/\/git-upload-pack/, "cut", 1);
  expectRightResult(await run([], { CARGO_NET_RETRY: "3" }));
});
