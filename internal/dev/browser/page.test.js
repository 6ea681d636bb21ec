// Tests the page in real browsers, through the built command: served by review, and as a file from scan --report.

import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { browsers, launch, newFolder, readPairs, run, serve } from "./driver.js";

const timeout = 120_000;
const labelled = "links.tsv --labels labels.csv --folds 2";

// Returns the rows of a scan's table, each as an object.
function readTable(text) {
  const [header, ...rows] = text.replace(/\n$/, "").split("\n").map(line => line.split("\t"));
  return rows.map(row => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}

describe("the served page in Chromium", { timeout: 5 * timeout }, () => {
  let browser;
  before(async () => { browser = await launch("Chromium"); });
  after(() => browser.close());

  it("marks by keyboard, and loses nothing to a reload, a second tab or a kill", async test => {
    const folder = newFolder();
    const onDisk = () => readPairs(join(folder, "marks.csv"));
    const server = await serve(test, folder, "links.tsv --marks marks.csv");
    const tab = await browser.open(test, server.address);
    const names = await tab.names();
    await tab.type("sgus");
    await tab.type("z");
    assert.deepEqual(onDisk(), new Map([[names[0], "spam"], [names[1], "good"], [names[2], "undecided"]]));
    await tab.reload();
    assert.deepEqual((await tab.shownMarks()).slice(0, 4), ["spam", "good", "undecided", ""]);

    await tab.type("jjjjs");
    const other = await browser.open(test, server.address);
    await other.type("jjjjgs");
    await tab.page.bringToFront();
    await tab.type("z"); // must leave the other tab's later mark
    await tab.click("#rows tr:nth-child(1) button.good");
    assert.deepEqual([0, 4, 5].map(i => onDisk().get(names[i])), ["good", "good", "spam"]);

    await server.stop("SIGKILL");
    await tab.click("#rows tr:nth-child(9) button.spam");
    assert.equal((await tab.shownMarks())[8], "");
    assert.match(await tab.text("#fault"), /does not answer/);
    const again = await browser.open(test, (await serve(test, folder, "links.tsv --marks marks.csv")).address);
    await again.search(names[5]);
    assert.equal((await again.shownMarks())[0], "spam");
    assert.match(await again.text("#rows .reason"), /labelled spam/);
  });

  it("finds any node, shows its evidence, and marks its farm at once", async test => {
    const folder = newFolder();
    const table = readTable(run(folder, `scan ${labelled}`));
    const tab = await browser.open(test, (await serve(test, folder, `${labelled} --marks marks.csv`)).address);
    const good = table.find(row => row.label === "0").node;
    for (const typed of [good, good.toUpperCase(), `https://www.${good}/a/b?c=d#e`, `${good}/page`]) {
      await tab.search(typed);
      assert.equal((await tab.names())[0], good, typed);
    }
    await tab.search("nowhere");
    assert.match(await tab.text("#list-title, #list-note"), /No name has “nowhere”\nSearched all 1,000 nodes/);

    await tab.type(["Escape"]);
    const [lead] = await tab.names();
    const { farm } = table.find(row => row.node === lead);
    const members = table.filter(row => row.farm === farm);
    await tab.page.waitForSelector("#node .shares");
    const named = await tab.texts("#node .neighbors button");
    assert.ok(members.some(row => row.label === "1" && named.includes(row.node)), `no labelled spam among ${named}`);
    await tab.type("f");
    assert.match(await tab.text("#list-title"), new RegExp(`farm of ${members.length},`));
    await tab.type("S");
    assert.deepEqual(readPairs(join(folder, "marks.csv")), new Map(members.map(row => [row.node, "spam"])));
    await tab.type("z");
    assert.equal(readPairs(join(folder, "marks.csv")).size, 0);
  });

  it("replaces a member's own mark with the farm's only on request", async test => {
    const folder = newFolder();
    const onDisk = () => readPairs(join(folder, "marks.csv"));
    const tab = await browser.open(test, (await serve(test, folder, "links.tsv --marks marks.csv")).address);
    await tab.type("f");
    const members = await tab.names();
    const firstMarks = () => members.slice(0, 4).map(name => onDisk().get(name));
    await tab.type("gu");
    // The page has not seen this mark, as if another tab had made it.
    writeFileSync(join(folder, "marks.csv"), `${members[2]},good\n`, { flag: "a" });
    await tab.type("S");
    assert.deepEqual(firstMarks(), ["good", "undecided", "good", "spam"]);
    assert.match(await tab.text("#fault"), /Skipped 3 members that you marked differently/);
    await tab.click("#replace-marks");
    assert.deepEqual(firstMarks(), ["spam", "spam", "spam", "spam"]);
    assert.equal(await tab.text("#fault"), "");
    await tab.type("z");
    assert.deepEqual(firstMarks(), ["good", "undecided", "good", "spam"]);
  });

  it("scans again with marks that overrule the labels, and resumes from checkpoints", async test => {
    const folder = newFolder();
    const line = `${labelled} --marks marks.csv --checkpoint stages`;
    run(folder, `scan ${labelled} --checkpoint stages`);
    const server = await serve(test, folder, line);
    const tab = await browser.open(test, server.address);
    assert.match(server.notes, /taking .* from stages/);
    const [spam] = [...readPairs(join(folder, "labels.csv"))].find(([, label]) => label === "spam");
    for (const [key, reason] of [["g", /labelled good/], ["x", /labelled spam/]]) {
      await tab.search(spam);
      await tab.type(key);
      await Promise.all([tab.page.waitForNavigation(), tab.page.click("#scan-again")]);
      await tab.settle();
      await tab.search(spam);
      assert.match(await tab.text("#rows .reason"), reason);
    }
    await tab.type("g");
    assert.equal(await server.stop("SIGINT"), 0);

    const resumed = await serve(test, folder, line);
    const again = await browser.open(test, resumed.address);
    await again.page.waitForFunction(() => /has not seen 1\./.test(document.getElementById("saved").textContent));
    assert.match(resumed.notes, /taking .* from stages/);
  });

  it("audits without showing a score, outlives a kill, and ends in the blocklist of the verb audit", async test => {
    const folder = newFolder();
    const truth = new Map([...readPairs(join(folder, "labels.csv")), ...readPairs(join(folder, "answers.csv"))]);
    const line = `${labelled} --marks marks.csv --blocklist block.txt`;
    async function answer(tab, most) {
      const names = (await tab.names()).slice(0, most);
      assert.doesNotMatch(await tab.page.$eval("main", main => main.innerText), /0\.\d{3}|farm of|labelled/);
      await tab.type(names.map(name => truth.get(name)[0]));
    }
    const server = await serve(test, folder, line);
    let tab = await browser.open(test, server.address);
    await tab.click("#start-audit");
    const drawn = await tab.names();
    await answer(tab, 20);
    await server.stop("SIGKILL");

    tab = await browser.open(test, (await serve(test, folder, line)).address);
    await tab.click("#start-audit");
    assert.deepEqual(await tab.names(), drawn.slice(20));
    await answer(tab);
    assert.match(await tab.text("#list-title"), /round 2/);
    await answer(tab);
    assert.match(await tab.text("#list-title"), /At least 90% of these \d+ nodes are spam/);

    run(folder, `scan ${labelled} -o scores.tsv`);
    run(folder, "audit scores.tsv --labels labels.csv --marks marks.csv --blocklist expected.txt");
    const expected = readFileSync(join(folder, "expected.txt"));
    assert.deepEqual(await tab.download("#blocklist", "block.txt"), expected);
    assert.deepEqual(readFileSync(join(folder, "block.txt")), expected);
    assert.ok(!existsSync(join(folder, "marks.csv.audit")));
  });

  it("leads with what is new", async test => {
    const folder = newFolder();
    run(folder, "scan links.tsv -o last.tsv");
    const farm = Array.from({ length: 20 }, (_, i) => `fresh-${i}.example`);
    const links = farm.flatMap(from => farm.filter(to => to !== from).map(to => `${from}\t${to}\n`));
    writeFileSync(join(folder, "links.tsv"), links.join(""), { flag: "a" });
    const tab = await browser.open(test, (await serve(test, folder, "links.tsv --marks marks.csv --previous last.tsv")).address);
    assert.match(await tab.text("#findings > :first-child"), /20 new suspects/);
    assert.match(await tab.text("#rows tr:first-child td:first-child"), /^fresh-\d+\.example new/);
  });
});

for (const name of Object.keys(browsers)) {
  describe(`the offline report in ${name}`, { timeout: 5 * timeout }, () => {
    let browser;
    before(async () => { browser = await launch(name); });
    after(() => browser.close());

    function openReport(test, folder, line, file) {
      run(folder, `scan ${line} --report ${file} --digest`);
      return browser.open(test, pathToFileURL(join(folder, file)).href);
    }

    it("keeps marks over a reload and from round to round, whatever the names", async test => {
      const folder = newFolder();
      // These are names that a page, a CSV file or a spreadsheet could mangle.
      const prefixes = ['=cmd("a,b")', "ünï\u202e", "</script><img src=x onerror=alert(1)>", "long/".repeat(100), "*."];
      const rename = site => prefixes[site.length % prefixes.length] + site;
      const links = readFileSync(join(folder, "links.tsv"), "utf8").split("\n").filter(line => line.includes(".example"));
      writeFileSync(join(folder, "odd.jsonl"), links.map(line => line.split("\t").map(rename)).map(([from, to]) => `${JSON.stringify({ from, to })}\n`).join(""));
      const labels = line => run(folder, `scan odd.jsonl ${line} -o t.jsonl`) &&
        readFileSync(join(folder, "t.jsonl"), "utf8").trim().split("\n").map(JSON.parse).filter(row => row.label !== null);

      let tab = await openReport(test, folder, "odd.jsonl", "first.html");
      assert.equal((await tab.texts("img, link, [src]")).length, 0);
      assert.ok((await tab.names()).some(shown => shown.startsWith("</script><img")));
      await tab.type("ssssssssgg");
      await tab.reload();
      assert.deepEqual((await tab.shownMarks()).slice(7, 11), ["spam", "good", "good", ""]);
      const first = await tab.download("#download", "reviewed.csv");
      assert.doesNotMatch(first.toString(), /^"?=/m);
      writeFileSync(join(folder, "first.csv"), `${first}gone.example,spam\n`);
      const marked = labels("--marks first.csv");
      assert.deepEqual(marked.map(row => row.label).sort(), [0, 0, 1, 1, 1, 1, 1, 1, 1, 1]);

      await tab.page.evaluate(() => localStorage.clear()); // as in another browser
      tab = await openReport(test, folder, "odd.jsonl --marks first.csv", "second.html");
      await tab.type("ss");
      const takenBack = marked.find(row => row.node.length < 100 && !row.node.includes("\u202e")).node;
      await tab.search(takenBack);
      await tab.type("x");
      writeFileSync(join(folder, "second.csv"), await tab.download("#download", "reviewed.csv"));
      const kept = labels("--marks second.csv").map(row => row.node);
      assert.equal(kept.length, 11);
      assert.deepEqual(marked.map(row => row.node).filter(node => !kept.includes(node)), [takenBack]);
      assert.match(readFileSync(join(folder, "second.csv"), "utf8"), /gone\.example,spam/);
    });

    it("keeps a later round's marks when an earlier report is marked", async test => {
      const folder = newFolder();
      const earlier = await openReport(test, folder, "links.tsv", "first.html");
      const site = (await earlier.names()).at(-1);
      writeFileSync(join(folder, "first.csv"), `node,label\n${site},spam\n`);
      const later = await openReport(test, folder, "links.tsv --marks first.csv", "second.html");
      await later.search(site);
      await later.type("g");
      await earlier.page.bringToFront();
      await earlier.type("s");
      await later.page.bringToFront();
      await later.reload();
      await later.search(site);
      assert.equal((await later.shownMarks())[0], "good");
      await later.page.evaluate(() => localStorage.clear());
    });

    it("says what it searched, fits a phone, and can be used without sight or a mouse", async test => {
      const folder = newFolder();
      run(folder, "generate web --hosts 20000 -o web.tsv");
      const tab = await openReport(test, folder, "web.tsv", "report.html");
      await tab.search("nowhere");
      assert.match(await tab.text("#list-note"), /Searched the [\d,]+ nodes that this report holds, of [\d,]+/);
      await tab.type(["Escape"]);

      await tab.click("#list-more");
      assert.equal(await tab.page.evaluate(() => document.activeElement.sectionRowIndex), 15);
      await tab.click("#farms .more button");
      assert.equal(await tab.page.evaluate(() => document.activeElement.sectionRowIndex), 8);
      const [first] = await tab.names();
      assert.equal(await tab.page.$eval("#rows button.spam", choice => choice.getAttribute("aria-label")), `Mark ${first} as spam`);

      await tab.page.setViewport({ width: 360, height: 700 });
      assert.match(await tab.page.$eval("#rows tr", row => row.innerText), /farm of \d+/);
      const overflowing = () => [document.documentElement, ...document.querySelectorAll(".card")].filter(box => box.scrollWidth > box.clientWidth).length;
      assert.equal(await tab.page.evaluate(overflowing), 0);
      await tab.click("#rows .name");
      assert.match(await tab.page.$eval("#node", pane => pane.checkVisibility() && pane.innerText), /What each signal adds/);
    });
  });
}
