// Takes the picture in the README: node tests/browser/screenshot.js FILE
import { startService } from "../contract/service.js";
import { launch, openPage, run } from "./browser.js";

const service = await startService();
const browser = await launch();
try {
  const { page } = await openPage(browser, service.url);
  await run(page, "2-D table");
  await page.mouse.move(0, 0);
  await page.screenshot({ path: process.argv[2], fullPage: true });
} finally {
  await browser.close();
  await service.stop();
}
