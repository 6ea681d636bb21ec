// Returns the web address that a name stands for, or null.
function addressOf(name) {
  if (/^https?:\/\/[^\s…]+$/i.test(name)) return name;
  return /^([\p{L}\p{N}_-]+\.)+\p{L}[\p{L}\p{N}-]+(\/[^\s…]*)?$/u.test(name) ? `https://${name}` : null;
}

function visit(name) {
  if (addressOf(name)) open(addressOf(name), "_blank", "noopener,noreferrer");
}

// The pane that shows one node: its score, the nodes behind that, and each signal's share.
class NodePane {
  static sharesShown = 6;

  constructor(source, marks, openList) {
    Object.assign(this, { source, marks, openList, pane: byId("node") });
  }

  clear() {
    this.node = undefined;
    this.close();
    this.pane.replaceChildren(element("p", { class: "quiet" }, "Choose a node to see the evidence on it."));
  }

  // On a narrow screen the pane is hidden until it is opened.
  open() {
    this.pane.classList.add("open");
  }

  // Reports whether the pane covered the list.
  close() {
    const covered = getComputedStyle(this.pane).position === "fixed";
    this.pane.classList.remove("open");
    if (covered) document.querySelector("#rows tr[aria-current]")?.focus();
    return covered;
  }

  // Shows a node. A blind view has only its name.
  async show(row, blind) {
    this.node = row.node;
    this.pane.replaceChildren(
      button("Close", () => this.close(), { class: "plain close" }),
      element("h2", { class: "name" }, row.name),
      element("div", { class: "actions" }, this.marks.buttons("span", row),
        addressOf(row.name) && button("Visit the site", () => visit(row.name), { class: "plain", "aria-label": `Visit ${row.name}` })));
    if (blind) return;
    const evidence = await this.source.evidence(row.node);
    if (this.node === row.node && !this.pane.querySelector(".evidence")) {
      this.pane.append(element("div", { class: "evidence" }, this.summary(row, evidence), this.shares(evidence), (evidence.lists ?? []).map(list => this.neighbors(list))));
    }
  }

  summary(row, { notes = [], structures = [] }) {
    return [
      element("h3", {}, `Score ${row.score}: ${row.reason}`),
      element("p", { class: "quiet" }, `${row.label ? `Labelled ${row.label}` : "No label"}. PageRank ${row.pageRank} times the average.`),
      ...notes.map(note => element("p", { class: "quiet" }, note)),
      ...structures.map(link => element("p", {}, "Member of the ", button(link.title, () => this.openList(link.list), { class: "plain" }))),
    ];
  }

  shares({ shares = [], unit }) {
    const longest = Math.max(...shares.map(share => Math.abs(share.adds)));
    const rows = shares.map(({ signal, value, adds, meaning }) => {
      const width = 50 * Math.abs(adds) / longest;
      const bar = element("i", { class: adds > 0 ? "suspect" : "good", style: `width:${width}%;margin-left:${adds > 0 ? 50 : 50 - width}%` });
      return element("tr", {},
        element("td", { class: "name" }, meaning && `${meaning} `, element("small", { class: "quiet" }, `${signal} ${value}`)),
        element("td", { class: "number" }, (adds > 0 ? "+" : "") + adds.toFixed(2), element("span", { class: "bar" }, bar)));
    });
    const rest = rows.splice(NodePane.sharesShown);
    return rows.length > 0 && [
      element("h3", {}, `What each signal adds to the ${unit}`),
      element("table", { class: "shares" }, rows),
      rest.length > 0 && element("details", {}, element("summary", {}, plural(rest.length, "weaker signal")), element("table", {}, rest)),
    ];
  }

  neighbors({ title, total, nodes }) {
    const items = nodes.map(node => {
      const row = this.source.rows.get(node);
      const follow = () => {
        this.show(row).catch(error => showFault(error.message));
        this.pane.focus({ preventScroll: true });
      };
      return element("li", {}, button(row.name, follow, { class: "plain name", title: `Score ${row.score}: ${row.reason}` }));
    });
    if (total > nodes.length) {
      items.push(element("li", { class: "quiet" }, `and ${formatCount(total - nodes.length)} more`));
    }
    return element("div", { class: "neighbors" }, element("h3", {}, title), element("ul", {}, items));
  }
}

