// Renders each .mmd file with Mermaid in headless Chromium. Beside it goes a picture, and the text
// that a reader would see. Usage: node render.js CHROMIUM FILE...
const fs = require("node:fs");
const { chromium } = require("playwright-core");

async function main([executablePath, ...files]) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ path: require.resolve("mermaid/dist/mermaid.min.js") });
    for (const file of files) {
      const text = await page.evaluate(async (source) => {
        document.body.innerHTML = (await mermaid.render("diagram", source)).svg;
        return [...document.querySelectorAll("text")].map((node) => node.textContent).join("\n");
      }, fs.readFileSync(file, "utf8"));
      fs.writeFileSync(`${file}.txt`, text);
      const { height } = await page.locator("svg").first().boundingBox();
      if (height < 4000) await page.locator("svg").first().screenshot({ path: `${file}.png` });
    }
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
