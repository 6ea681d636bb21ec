// The pane that lists nodes, with one of them chosen. It shows a view, which has
//   fetch(from, count)  to give a part of its list, as a source's method list does,
//   tab                 the button that leads to it, if any,
//   blind               true if only names may be shown.
class ListPane {
  static pageRows = 15;

  constructor(source, marks, nodePane, openList) {
    Object.assign(this, { source, marks, nodePane, openList, body: byId("rows"), earlier: [] });
  }

  // Shows a view in place of all others, or with "onTop" in front of the present one.
  async open(view, onTop) {
    this.opening = view;
    view.list = await view.fetch(0, view.blind ? Infinity : ListPane.pageRows);
    if (this.opening !== view) return;
    view.chosen = view.blind ? Math.max(0, view.list.nodes.findIndex(node => this.marks.isUnmarked(node))) : 0;
    this.earlier = onTop && this.view ? [...this.earlier, this.view] : [];
    this.show(view);
  }

  back() {
    this.opening = undefined;
    if (this.earlier.length > 0) {
      this.show(this.earlier.pop());
      this.focus();
    }
  }

  show(view) {
    this.view = view;
    document.body.classList.toggle("auditing", Boolean(view.blind));
    document.querySelectorAll("#tabs button").forEach(tab => (tab === view.tab ? tab.setAttribute("aria-current", "true") : tab.removeAttribute("aria-current")));
    byId("back").hidden = this.earlier.length === 0;
    byId("list-title").textContent = view.list.title;
    byId("list-note").textContent = view.list.note ?? "";
    byId("list-actions").replaceChildren(...view.list.actions ?? []);
    this.body.replaceChildren();
    this.nodePane.clear();
    this.showNewRows();
    this.choose(view.chosen);
  }

  showNewRows() {
    const { nodes, total, available } = this.view.list;
    for (let place = this.body.rows.length; place < nodes.length; place++) {
      this.body.append(this.tableRow(this.source.rows.get(nodes[place]), place));
    }
    this.body.parentElement.hidden = nodes.length === 0;
    byId("list-more").hidden = nodes.length >= available;
    byId("list-count").textContent = (nodes.length ? `${formatCount(nodes.length)} of ${formatCount(available)}` : "") +
      (available < total ? ` in this report. linkwinnow review has all ${formatCount(total)}.` : "");
  }

  tableRow(row, place) {
    const { blind, list } = this.view;
    const tag = (text, kind = "") => [" ", element("span", { class: `tag ${kind}` }, text)];
    const name = button(row.name, () => this.nodePane.open(), { class: "plain name" });
    const details = !blind && element("div", { class: "reason" }, row.reason,
      row.structure && !list.structure && [" · ", button(row.structure.title, () => this.openList(row.structure.list),
        { class: "plain structure", "aria-label": `Open the ${row.structure.title} that ${row.name} is in` })],
      list.targets > 0 && tag(place < list.targets ? "target" : "source", "other"),
      row.extrapolated && tag("extrapolated"));
    return element("tr", { tabindex: -1, onfocusin: () => this.choose(place), onclick: () => this.choose(place) },
      element("td", {}, name, !blind && row.change && tag(row.change, row.change === "new" ? "suspect" : "good"), details),
      !blind && element("td", { class: row.suspect ? "number score" : "number" }, row.score),
      !blind && element("td", { class: "number wide" }, row.pageRank),
      this.marks.buttons("td", row));
  }

  // Adds rows, and reports whether there were any.
  async extend() {
    const { view } = this;
    const { nodes, available } = view.list;
    const from = nodes.length;
    if (from >= available) return false;
    const more = await view.fetch(from, Math.min(Math.max(from, 2 * ListPane.pageRows), 500));
    if (nodes.length === from) nodes.push(...more.nodes);
    if (this.view === view) this.showNewRows();
    return this.view === view && more.nodes.length > 0;
  }

  async showMore() {
    const firstNew = this.body.rows.length;
    if (await this.extend()) this.moveTo(firstNew);
  }

  // The row of the node that the keys act on, which is the one in the node's pane.
  get chosen() {
    return this.source.rows.get(this.nodePane.node);
  }

  choose(place) {
    const row = this.body.rows[place];
    const node = this.view.list.nodes[place];
    if (!row || (row.hasAttribute("aria-current") && this.nodePane.node === node)) return;
    this.view.chosen = place;
    this.body.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "true");
    this.nodePane.show(this.source.rows.get(node), this.view.blind).catch(error => showFault(error.message));
  }

  focus() {
    (this.body.rows[this.view.chosen] ?? byId("list-title")).focus();
  }

  moveTo(place) {
    this.choose(place);
    this.focus();
  }

  // Moves to the next node that is wanted, if there is one.
  async moveDown(isWanted = () => true) {
    const { nodes } = this.view.list;
    for (let place = this.view.chosen + 1; place < nodes.length || await this.extend(); place++) {
      if (isWanted(nodes[place])) return this.moveTo(place);
    }
  }
}

