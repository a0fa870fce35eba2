// Opens the HTML report, uses its filters, and prints what it saw as JSON.
const { chromium } = require("playwright-core");

(async () => {
  const [executablePath, file, picture] = process.argv.slice(2);
  const args = ["--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath, args });
  const page = await browser.newPage({ viewport: { width: 1000, height: 700 } });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(`file://${file}`);

  const shown = () => page.locator("article:visible h2").allTextContents();
  const atFirst = await shown();
  await page.locator("summary").last().click();
  await page.screenshot({ path: picture, fullPage: true });
  await page.fill("#words", "checkout");
  const filtered = await shown();
  console.log(JSON.stringify({ atFirst, filtered, requests: requests.length, title: await page.title() }));
  await browser.close();
})();
