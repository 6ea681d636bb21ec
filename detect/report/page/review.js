// Puts the parts together: the views, the keys and the buttons.

const source = document.body.dataset.scan ? new ServedSource(Number(document.body.dataset.scan)) :
  new OfflineSource(JSON.parse(byId("excerpt").textContent));
const marks = new Marks(source);
const nodePane = new NodePane(source, marks, name => act(() => openList(name)));
const listPane = new ListPane(source, marks, nodePane, name => act(() => openList(name)));

// Does what the reviewer asked for after all that they asked for before, so that a key meets the node that it was meant for.
let lastAction = Promise.resolve();
function act(action) {
  lastAction = lastAction.then(action).catch(error => showFault(error.message));
}

function listView(name) {
  const tab = [...byId("tabs").children].find(other => other.dataset.list === name);
  async function fetch(from, count) {
    const list = await source.list(name, from, count);
    return { ...list, actions: list.structure ? structureActions(name, list) : [] };
  }
  return { name, tab, fetch };
}

async function openList(name) {
  const view = listView(name);
  await listPane.open(view, !view.tab);
  if (view.tab) byId("search").value = "";
  listPane.focus();
}

function structureActions(name, { total, available, targets }) {
  if (available < total) return [];
  const group = (what, from) => element("p", { class: "actions" }, `Mark ${what} as`, ["good", "spam"].map(mark =>
    button(mark, () => act(() => markStructure(name, mark, from)), { class: mark, "aria-label": `Mark ${what} as ${mark}` })));
  return [group(`all ${formatCount(total)}`, 0), ...(targets ? [group(`only the ${plural(total - targets, "source")}`, targets)] : [])];
}

// Marks the members of a farm or block, from some place in its list on. It skips the members of which the
// reviewer has said something else: another mark is replaced only on request, and a label only by marking that node.
async function markStructure(name, mark, from = 0) {
  const { nodes, total, available } = await source.list(name, from, 2 ** 32);
  if (available < total || total === 0) {
    throw new Error("This report does not hold the whole farm. linkwinnow review can mark it at once.");
  }
  await marks.turn;
  showFault("");
  await marks.reload(); // Another tab may have marked a member.
  if (hasFault()) return;
  const differs = node => (marks.of(node) || source.rows.get(node).label || mark) !== mark;
  const agreeing = nodes.filter(node => !differs(node));
  const marked = nodes.filter(node => differs(node) && marks.of(node));
  const labelled = nodes.length - agreeing.length - marked.length;
  if (agreeing.length > 0) await marks.set(agreeing, mark);
  if (hasFault()) return;
  showFault(
    labelled > 0 && `Skipped ${plural(labelled, "member")} with the opposite label. Mark such a node itself to overrule its label. `,
    marked.length > 0 && [`Skipped ${plural(marked.length, "member")} that you marked differently. `,
      button(`Change to ${mark}`, () => act(() => marks.set(marked, mark)), { id: "replace-marks" })]);
}

// Turns what was typed into names to find exactly, the best first, and a part of a name. A URL stands for its host too.
function queryOf(text) {
  const exact = [text];
  const written = text.match(/^(?:[a-z][a-z0-9+.-]*:\/\/(?:[^/@]*@)?|(?=[^/]+\.[^/]+\/))([^/:?#\s]+)/i)?.[1].toLowerCase();
  let part = text.toLowerCase();
  if (written) {
    const page = text.split("#")[0];
    exact.push(page, page.replace(/\/$/, ""), `${page}/`, page.replace(/^\w+:\/\//, ""));
    part = written.replace(/^www\./, "");
  }
  const host = written ?? part;
  for (const spelling of URL.canParse(`http://${host}`) && /\p{L}/u.test(host) ? [host, new URL(`http://${host}`).hostname] : []) {
    const labels = spelling.split(".");
    exact.push(spelling, `www.${spelling}`, ...labels.slice(1, -1).map((_, i) => labels.slice(i + 1).join(".")));
  }
  return { exact: [...new Set(exact)], part };
}

async function search() {
  const text = byId("search").value.trim();
  const isSearching = listPane.view.searched !== undefined;
  if (text === listPane.view.searched) return;
  if (!text) {
    if (isSearching) listPane.show(listPane.earlier.pop());
    return;
  }
  const query = queryOf(text);
  async function fetch(from, count) {
    const found = await source.search(query, from, count);
    return { ...found, title: found.total ? `Names with “${query.part}”` : `No name has “${query.part}”`, note: `Searched ${found.scope}.` };
  }
  if (isSearching) listPane.view = listPane.earlier.pop();
  await listPane.open({ searched: text, fetch }, true);
}

function auditView() {
  async function fetch() {
    const { title, note, questions, blocklist } = await source.audit();
    const nodes = questions.map(question => question.node);
    const save = () => download("block.txt", "text/plain", [bytesOf(blocklist)]);
    const actions = blocklist === null ? [] : [element("p", { class: "actions" }, button("Download the blocklist", save, { class: "primary", id: "blocklist" }))];
    return { title, note, nodes, total: nodes.length, available: nodes.length, actions, waiting: blocklist === null };
  }
  return { tab: byId("start-audit"), blind: true, fetch };
}

async function openAudit() {
  await marks.turn;
  await listPane.open(auditView());
  listPane.focus();
}

// The audit goes on by itself once a round is answered, and again if an answer changes after its end.
let auditedAnswers;
function continueAudit() {
  const { view } = listPane;
  if (!view?.blind || marks.pending.size > 0) return;
  const answers = view.list.nodes.map(node => marks.of(node));
  const changed = view === auditedAnswers?.view && String(answers) !== auditedAnswers.text;
  auditedAnswers = { view, text: String(answers) };
  if (view.list.waiting ? answers.every(Boolean) : changed) {
    act(() => listPane.view === view && openAudit());
  }
}

async function markChosen(mark) {
  if (!listPane.chosen) return;
  marks.set([listPane.chosen.node], mark);
  if (mark) await listPane.moveDown(node => marks.isUnmarked(node));
}

async function markChosenStructure(mark) {
  const name = listPane.view.list.structure ? listPane.view.name : listPane.chosen?.structure?.list;
  if (!name || listPane.view.blind) return;
  await markStructure(name, mark);
  await listPane.moveDown(node => marks.isUnmarked(node));
}

async function undo() {
  const place = listPane.view.list.nodes.indexOf(await marks.undo());
  if (place >= 0) listPane.moveTo(place);
}

function goBack() {
  if (nodePane.close()) return;
  listPane.back();
  byId("search").value = listPane.view.searched ?? "";
}

const keys = {
  j: () => listPane.moveDown(),
  k: () => listPane.moveTo(Math.max(0, listPane.view.chosen - 1)),
  s: () => markChosen("spam"),
  g: () => markChosen("good"),
  u: () => markChosen("undecided"),
  x: () => markChosen(""),
  S: () => markChosenStructure("spam"),
  G: () => markChosenStructure("good"),
  f: () => !listPane.view.blind && !listPane.view.list.structure && listPane.chosen?.structure && openList(listPane.chosen.structure.list),
  z: undo,
  Escape: goBack,
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target === byId("search")) {
    if (["Enter", "ArrowDown", "Escape"].includes(event.key)) {
      event.preventDefault();
      act(event.key === "Escape" ? () => { goBack(); listPane.focus(); } : () => search().then(() => listPane.focus()));
    }
    return;
  }
  const inList = event.target.closest?.("#rows");
  // Shift decides between a node and its farm, so that Caps Lock marks no farm.
  const letter = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const key = (inList && { ArrowDown: "j", ArrowUp: "k" }[event.key]) || (event.key.length === 1 ? letter : event.key);
  if (key === "/") {
    byId("search").focus();
    byId("search").select();
  } else if (key === "v") {
    visit(listPane.chosen?.name ?? ""); // at once, or the browser would block the new tab
  } else if (!Object.hasOwn(keys, key)) {
    return;
  } else if (!event.repeat || "jk".includes(key)) {
    act(keys[key]);
  }
  event.preventDefault();
}

// Follows the server's state, and loads the page of a new scan.
async function watchServer() {
  try {
    await source.updateState();
    const { scan, progress, failure } = source.state;
    if (scan !== source.scan) return location.reload();
    document.body.classList.toggle("scanning", Boolean(progress));
    byId("scan-again").disabled = Boolean(progress);
    if (failure) showFault(`The scan failed: ${failure}`);
    marks.show();
  } catch (error) {
    showFault(error.message);
  }
  setTimeout(watchServer, 700);
}

async function scanAgain() {
  await marks.turn;
  await source.updateState();
  if (!source.state.auditing || confirm("A new scan needs a new audit. Your answers so far stay as marks. Scan again?")) {
    showFault("");
    await source.scanAgain();
  }
}

document.querySelectorAll("[data-list]").forEach(opener => opener.addEventListener("click", () => act(() => openList(opener.dataset.list))));
document.querySelectorAll(".listing").forEach(enliven);
byId("back").addEventListener("click", () => act(goBack));
byId("list-more").addEventListener("click", () => act(() => listPane.showMore()));
byId("undo").addEventListener("click", () => act(undo));
byId("search").addEventListener("input", () => act(search));
addEventListener("keydown", onKey);
// Another tab may have marked nodes meanwhile.
addEventListener("focus", () => marks.reload());
addEventListener("storage", () => marks.reload());
addEventListener("beforeunload", event => marks.pending.size > 0 && event.preventDefault());

if (source instanceof ServedSource) {
  marks.onChange = continueAudit;
  byId("start-audit").addEventListener("click", () => act(openAudit));
  byId("scan-again").addEventListener("click", () => act(scanAgain));
  watchServer();
} else {
  marks.onChange = () => { byId("download").disabled = marks.count === 0 && !source.excerpt.marksFile; };
  byId("download").addEventListener("click", () => act(() => marks.turn.then(() => source.download())));
}
act(() => marks.reload().then(() => listPane.open(listView("queue"))));
