import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, it } from "vitest";
import { CHECK_HOSTILE, hostileProject } from "../report/hostile.ts";
import { CHECK_EXAMPLE, exampleProject } from "../support/example.ts";
import { deny } from "../support/run.ts";

const executablePath = process.env.CHROMIUM ?? ["/usr/bin/chromium", "/usr/bin/google-chrome"].find(existsSync);
const browser = await chromium.launch({ executablePath });
afterAll(() => browser.close());

async function open(project, args, settings = {}) {
  await deny(project, [...args, "--format", "html", "--output-file", "report.html"]);
  const page = await browser.newPage({ offline: true, ...settings });
  const events: string[] = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  const url = pathToFileURL(join(project.directory, "report.html")).href;
  await page.goto(url);
  expect(events).toEqual([url]);
  return page;
}

it("shows the verdicts, the licenses and the paths, and loads nothing else", async () => {
  const page = await open(exampleProject(), CHECK_EXAMPLE);
  expect(await page.locator("#checks b").allTextContents()).toEqual(["FAILED", "FAILED", "FAILED", "FAILED"]);
  expect(await page.locator(".license summary > span:first-child").allTextContents()).toEqual([
    "GPL-3.0-only",
    "MIT",
    "Apache-2.0 OR MIT",
    "Apache-2.0",
  ]);
  const boxes = page.locator('[data-code="banned"] svg g');
  expect(await boxes.allTextContents()).toEqual(["shop", "demo-http v2.1.0", "demo-ssl v0.9.4"]);
});

it("fits each label of a picture into its box", async () => {
  const page = await open(exampleProject(), CHECK_EXAMPLE);
  const margins = await page
    .locator("[open] svg g")
    .evaluateAll((boxes) =>
      boxes.map((box) => box.querySelector("rect").getBBox().width - box.querySelector("text").getBBox().width),
    );
  expect(margins.length).toBeGreaterThan(5);
  expect(Math.min(...margins)).toBeGreaterThan(0);
});

it("filters by severity, check and text together", async () => {
  const page = await open(exampleProject(), CHECK_EXAMPLE);
  const shown = () => page.locator(".finding:visible > summary > code").allTextContents();
  await page.getByLabel("Filter by check").selectOption("bans");
  expect(await shown()).toEqual(["banned", "duplicate"]);
  await page.getByLabel("Filter by severity").selectOption("warning");
  expect(await shown()).toEqual(["duplicate"]);
  expect(await page.locator("#count").textContent()).toBe("1 of 5");
  await page.getByLabel("Search").fill("DEMO-SSL");
  expect(await shown()).toEqual([]);
  expect(await page.locator("#none").isVisible()).toBe(true);
});

it("shows everything without scripts, and fits a phone", async () => {
  const page = await open(exampleProject(), CHECK_EXAMPLE, {
    javaScriptEnabled: false,
    viewport: { width: 390, height: 800 },
  });
  expect(await page.locator(".finding:visible").count()).toBe(5);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

it("shows hostile text as text, even with the content policy switched off", async () => {
  const page = await open(hostileProject(), [...CHECK_HOSTILE, "-L", "debug"], { bypassCSP: true });
  expect(await page.evaluate(() => window.attacked)).toBeUndefined();
  expect(await page.locator("img, main a:not([href^='https://'])").count()).toBe(0);
  expect(await page.locator("script").count()).toBe(1);
  expect(await page.locator('[data-code="vulnerability"] .headline').textContent()).toContain("<img src=x");
});

it("keeps the affected crate of each picture in view on a phone", async () => {
  const page = await open(exampleProject(), CHECK_EXAMPLE, { viewport: { width: 320, height: 800 } });
  const edges = await page
    .locator("[open] .target")
    .evaluateAll((boxes) =>
      boxes.map((box) => box.getBoundingClientRect()).flatMap(({ left, right }) => [left, right]),
    );
  expect(edges.length).toBeGreaterThan(4);
  expect(edges.filter((edge) => edge < 0 || edge > 320)).toEqual([]);
});
