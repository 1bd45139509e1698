// Opens a URL, waits until it shows a text, and prints the page. The name page.test resolves to this machine.
//   visit.mjs URL TEXT
import * as playwright from 'playwright-core';
import { launch } from './browser.mjs';

const [url, text] = process.argv.slice(2);
const browser = await launch(playwright, 'page.test');
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  await page.getByText(text).waitFor();
  console.log(await page.content());
} finally {
  await browser.close();
}
