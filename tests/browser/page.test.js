import assert from "node:assert/strict";
import { after, before, it } from "node:test";
import { catalan, range, startOracle, startService } from "../contract/service.js";
import { headline, launch, openPage, press, run } from "./browser.js";

const FIND = "Find the recurrences";
let service, browser;

before(async () => {
  [service, browser] = await Promise.all([startService(), launch()]);
});
after(() => Promise.all([browser.close(), service.stop()]));

function pageTest(name, body, options) {
  it(name, { timeout: 120_000 }, async (t) => {
    const { page, faults } = await openPage(browser, service.url, options);
    t.after(() => page.context().close());
    await body(page, t);
    assert.deepEqual(faults, []);
  });
}

/** A formula's characters, without the invisible multiplication signs. */
const formula = async (page, within = ".relation") =>
  (await page.locator(`${within} .formula`).first().textContent()).replaceAll("\u2062", "");
const output = (page) => page.locator(".output").textContent();
const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());

async function paste(page, text) {
  await page.locator("#terms").fill(text);
  return run(page, FIND);
}

async function askOracle(page, t, { term, answered, dimension = 1, most = 2000 }) {
  const oracle = await startOracle(term, answered);
  t.after(oracle.stop);
  await page.getByRole("radio", { name: "Oracle" }).check();
  await page.getByLabel("URL").fill(`${oracle.url}?key=hush`);
  await page.getByLabel("Dimension").fill(String(dimension));
  await page.getByLabel("Most terms").fill(String(most));
  await page.getByLabel("Headers").fill("X-Key: hush");
  await press(page, FIND);
  return oracle;
}

pageTest("confirms Fibonacci, extends it, sums it and links to it", async (page) => {
  assert.match(await run(page, "Fibonacci"), /^Confirmed/);
  assert.equal(await formula(page), "u(i+2)=u(i+1)+u(i)");
  await run(page, "Next terms");
  assert.deepEqual((await page.locator(".values td").allTextContents()).slice(0, 2), [
    "144",
    "233",
  ]);
  await run(page, "Generating function");
  const series = await page.locator(".fraction .formula").allTextContents();
  assert.deepEqual(series, ["x", "−x2−x+1"]);

  await page.reload();
  assert.match(await headline(page), /^Confirmed/);
  await run(page, "Generating function");
  assert.deepEqual(await page.locator(".fraction .formula").allTextContents(), series);
  await page.goBack();
  await page.locator(".welcome").waitFor();
});

pageTest("says how many more terms the primes need", async (page) => {
  assert.match(await run(page, "Primes"), /^Unconfirmed: it takes at least \d+ more terms?/);
  assert.match(await page.locator("#answer").textContent(), /Ruled out: up to order/);
});

pageTest("tries polynomial coefficients unasked", async (page) => {
  assert.match(await run(page, "Catalan"), /^Confirmed.*polynomial coefficients/);
  assert.equal(await formula(page), "(n+2)·u(n+1)=(4n+2)·u(n)");
  await run(page, "Next terms");
  assert.equal(await page.locator(".values td").first().textContent(), String(catalan(16)));
  await run(page, "Generating function");
  assert.equal(await formula(page, ".output"), "xF(x)2−F(x)+1=0");
  await page.reload();
  assert.match(await headline(page), /polynomial coefficients/);
});

pageTest("draws the chosen relation, and slices in three dimensions", async (page) => {
  assert.match(await run(page, "Pascal’s triangle"), /^Partly confirmed/);
  assert.equal(await formula(page), "u(i+1,j+1)=u(i,j+1)+u(i,j)");
  const chosen = page.locator(".plot .chosen");
  const shifts = await page.locator(".plot .shifts").getAttribute("d");
  assert.equal(await chosen.textContent(), "x*y");
  assert.match(await run(page, "2-D table"), /^Confirmed/);
  assert.notEqual(await page.locator(".plot .shifts").getAttribute("d"), shifts);
  const first = await chosen.textContent();
  await page.locator(".relation input").first().press("ArrowDown");
  assert.notEqual(await chosen.textContent(), first);

  assert.match(await run(page, "3-D table"), /^Confirmed/);
  const leading = () => page.locator(".plot .leading").allTextContents();
  assert.ok((await leading()).every((name) => !name.includes("z")));
  await page.getByRole("slider").press("ArrowRight");
  assert.ok((await leading()).length > 0 && (await leading()).every((name) => name.endsWith("z")));
  assert.match(await run(page, "Shift register"), /^Confirmed/);
  assert.equal(await formula(page), "u(i+7)=u(i+1)+u(i)");
});

pageTest("offers the service's algorithms, and compares them", async (page) => {
  await run(page, "2-D table");
  await run(page, "Compare algorithms");
  for (const name of ["auto", "bms", "adaptive-bms", "scalar-fglm"]) {
    const row = page
      .getByRole("row")
      .filter({ has: page.getByRole("link", { name, exact: true }) });
    const [, , queries, multiplications] = await row.locator("td").allTextContents();
    assert.match(`${queries} ${multiplications}`, /^[1-9][\d,]* [1-9][\d,]*$/);
  }
  await page.locator("[name=algorithm]").selectOption("bms");
  await page.getByLabel("Stop at exponents").fill("3");
  assert.match(await paste(page, "1 1 1 1 1 7"), /^Refuted/);
});

pageTest("reads a dropped file in UTF-16, and a JSON request exactly", async (page) => {
  const text = `\ufeff# Puissances\r\n${range(8)
    .map((n) => `${n + 1}\t${3 ** n}\r\n`)
    .join("")}`;
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], "<b>it's.txt"));
      return transfer;
    },
    [...Buffer.from(text, "utf16le")],
  );
  await page.dispatchEvent("#terms", "drop", { dataTransfer });
  assert.match(await page.locator("#file-name").textContent(), /^<b>it's\.txt/);
  await run(page, FIND);
  assert.equal(await formula(page), "u(i+1)=3·u(i)");
  await run(page, "Next terms");
  assert.deepEqual(await page.locator(".values tbody tr").first().locator("*").allTextContents(), [
    "9",
    "6561",
  ]);

  await press(page, "Remove");
  const terms = range(24).map((n) => catalan(n) * (10n ** 30n + 1n));
  assert.match(
    await paste(page, `{"terms": [${terms}], "algorithm": "auto"}`),
    /^Confirmed.*polynomial/,
  );
});

pageTest("shows a problem, with the user's text as text", async (page) => {
  await page.getByLabel("Field").fill("<img src=x>");
  assert.equal(await paste(page, "1 2 3"), "Invalid request");
  assert.match(await page.getByRole("alert").textContent(), /<img src=x>.*At \/field/);
  assert.equal(await page.locator("#answer img").count(), 0);
});

pageTest("queries an oracle once, and copies curl without its secrets", async (page, t) => {
  const oracle = await askOracle(page, t, {
    term: (i, j) => BigInt(i + 1) * 2n ** BigInt(j),
    dimension: 2,
  });
  assert.match(await headline(page), /^Confirmed/);
  assert.equal(oracle.headers[0]["x-key"], "hush");
  await run(page, "Generating function");
  assert.match(await output(page), /x2−2.?x\+1.*−2.?y\+1/);
  assert.equal(new Set(oracle.asked).size, oracle.asked.length);
  await run(page, "curl");
  assert.match(await clipboard(page), /^curl .*REDACTED/s);
  assert.doesNotMatch(await clipboard(page), /hush/);
});

pageTest("tries polynomial coefficients on what an oracle has given", async (page, t) => {
  const oracle = await askOracle(page, t, { term: catalan, most: 60 });
  assert.match(await headline(page), /^Confirmed.*polynomial/);
  assert.equal(new Set(oracle.asked).size, oracle.asked.length);
});

pageTest("shows live progress, and cancels", async (page, t) => {
  const oracle = await askOracle(page, t, { term: catalan, answered: 1 });
  await page.locator(".working .figures", { hasText: /oracle.*Terms[1-9]/ }).waitFor();
  assert.ok(oracle.asked.length > 0);
  assert.equal(await run(page, "Cancel"), "Cancelled");
  const job = await fetch(`${service.url}/v1/jobs/${page.url().split("=")[1]}`);
  assert.equal((await job.json()).status, "cancelled");
});

pageTest("works by keyboard alone", async (page) => {
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
      assert.ok(presses < 30, `Tab never reached ${selector}`);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo("#terms");
  await page.keyboard.type("1 2 4 8 16 32");
  await page.keyboard.press("Control+Enter");
  assert.match(await headline(page), /^Confirmed/);
  await tabTo("button:text('LaTeX')");
  await page.keyboard.press("Enter");
  await headline(page);
  assert.match(await clipboard(page), /u\(i\+1\) &= 2\\,u\(i\)/);
});

pageTest(
  "fits a phone",
  async (page) => {
    for (const example of ["Primes", "2-D table"]) {
      await run(page, example);
      const { y } = await page.locator("#answer h2").boundingBox();
      assert.ok(y >= 0 && y < 500, "the verdict is off the screen");
      await run(page, "Compare algorithms");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    }
  },
  { viewport: { width: 360, height: 640 }, isMobile: true, hasTouch: true, colorScheme: "dark" },
);

pageTest("stays small with a relation of 100,000 terms", async (page) => {
  let state = 1;
  const noise = range(200_000).map(() => (state = (state * 48271) % 2147483647));
  const response = await fetch(`${service.url}/v1/guess?field=GF(998244353)`, {
    method: "POST",
    body: noise.join(" "),
    headers: { Prefer: "respond-async" },
  });
  await page.goto(`${service.url}/#job=${(await response.json()).id}`);
  await page.getByText("Staircase: 100,000 terms").waitFor({ timeout: 100_000 });
  await page.getByRole("button", { name: /99,9\d\d more terms/ }).click();
  await page.getByRole("button", { name: /99,7\d\d more terms/ }).waitFor();
  await run(page, "Sage");
  assert.ok((await clipboard(page)).length > 1_000_000);
  assert.ok((await page.locator("*").count()) < 5000);
});

it("asks for a token, and then carries on", { timeout: 120_000 }, async (t) => {
  const token = "a-token-for-the-page";
  const guarded = await startService({ token });
  t.after(guarded.stop);
  const { page, faults } = await openPage(browser, guarded.url);
  assert.equal(await run(page, "Fibonacci"), "Unauthorized");
  await page.getByLabel("Access token").fill(token);
  assert.match(await run(page, "Use it"), /^Confirmed/);
  await page.locator("option", { hasText: "border-basis" }).waitFor({ state: "attached" });
  await run(page, "curl");
  assert.match(await clipboard(page), /Bearer \$RELGUESS_TOKEN/);
  await page.reload();
  assert.match(await headline(page), /^Confirmed/);
  assert.deepEqual(faults, []);
});
