// Chromium, found on PATH or named by RELGUESS_CHROMIUM.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

export const launch = () =>
  chromium.launch({
    executablePath:
      process.env.RELGUESS_CHROMIUM ??
      execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });

/** Opens the page. `faults` gathers script errors, CSP violations and requests to other sites. */
export async function openPage(browser, url, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => {
    if (message.type() === "error" && !/status of (4\d\d|502)/.test(message.text())) {
      faults.push(message.text());
    }
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) {
      faults.push(`A request went to ${request.url()}`);
    }
  });
  await page.goto(url);
  return { page, faults };
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** Waits for the work in hand to end, and returns the headline. */
export async function headline(page) {
  await page.locator("#answer .working").waitFor({ state: "detached" });
  return page.locator("#answer h2").first().textContent();
}

export async function run(page, name) {
  await press(page, name);
  return headline(page);
}
