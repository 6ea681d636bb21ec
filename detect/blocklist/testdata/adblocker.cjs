// Reads [{list, urls}] as JSON, and writes for each list which of the URLs it keeps a browser from opening.
const { FiltersEngine, Request } = require("@ghostery/adblocker");

const questions = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const answers = questions.map(({ list, urls }) => {
  const engine = FiltersEngine.parse(list);
  const blocks = (url) => engine.match(Request.fromRawDetails({ url: new URL(url).href, type: "main_frame" })).match;
  return Object.fromEntries(urls.map((url) => [url, blocks(url)]));
});
process.stdout.write(JSON.stringify(answers));
