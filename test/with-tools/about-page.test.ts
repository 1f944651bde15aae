import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, expect, it } from "vitest";
import { HOSTILE_NOTICE, SHOWCASE } from "../jobs/about/showcase.ts";
import { aboutProject, generate } from "../support/about.ts";

const executablePath = process.env.CHROMIUM ?? ["/usr/bin/chromium", "/usr/bin/google-chrome"].find(existsSync);
const browser = await chromium.launch({ executablePath });
afterAll(() => browser.close());

const page = await browser.newPage({ offline: true, viewport: { width: 360, height: 700 } });
await page.setContent((await generate(aboutProject(SHOWCASE), ["--frozen"])).stdout);

it("shows a crate's text as text", async () => {
  expect(await page.title()).toBe("Licenses and notices for app");
  expect(await page.locator("script, b").count()).toBe(0);
  expect(await page.locator("#Notices pre").nth(1).textContent()).toContain(HOSTILE_NOTICE.split("\n")[0]);
});

it("links each row of the overview to its section", async () => {
  const targets = await page.$$eval("td a", (links) =>
    links.map(({ hash }) => document.getElementById(hash.slice(1))?.id),
  );
  expect(targets).toEqual(["MIT", "Apache-2.0", "Unknown-license", "Notices"]);
});

it("fits a phone, and prints each text in full", async () => {
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.emulateMedia({ media: "print" });
  expect(await page.$$eval("pre", (texts) => texts.some((text) => text.scrollHeight > text.clientHeight))).toBe(false);
});
