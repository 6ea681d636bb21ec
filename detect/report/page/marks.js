// The page's copy of the reviewer's marks. The source holds the record, and a mark is shown only after the source has saved it.
class Marks {
  constructor(source) {
    this.source = source;
    this.saved = {}; // from a node to "spam", "good" or "undecided"
    this.pending = new Map(); // from a node to the number of its changes that are not saved yet
    this.history = []; // what each change of this tab set, and what was there before
    this.turn = Promise.resolve();
    this.onChange = () => {};
  }

  of(node) {
    return this.saved[node] ?? "";
  }

  isUnmarked(node) {
    return !this.of(node) && !this.pending.has(node);
  }

  get count() {
    return Object.values(this.saved).filter(Boolean).length;
  }

  // Runs a step after all earlier ones, so that quick keys are saved in their order.
  inTurn(step, failure) {
    this.turn = this.turn.then(step).catch(error => showFault(`${failure} ${error.message}`)).then(() => this.show());
    return this.turn;
  }

  reload() {
    return this.inTurn(async () => { this.saved = await this.source.marks(); }, "The marks could not be read.");
  }

  set(nodes, mark) {
    nodes.forEach(node => this.pending.set(node, (this.pending.get(node) ?? 0) + 1));
    this.show();
    return this.inTurn(async () => {
      try {
        const changes = Object.fromEntries(nodes.map(node => [node, mark]));
        this.history.push({ nodes, mark, previous: await this.source.save(changes) });
        Object.assign(this.saved, changes);
        showFault("");
      } finally {
        nodes.forEach(node => (this.pending.get(node) > 1 ? this.pending.set(node, this.pending.get(node) - 1) : this.pending.delete(node)));
      }
    }, "Not saved.");
  }

  // Takes back this tab's last change, except where a node has been marked otherwise since. It returns the change's first node.
  async undo() {
    let first;
    await this.inTurn(async () => {
      if (this.history.length === 0) return;
      const { nodes, mark, previous } = this.history.at(-1);
      this.saved = await this.source.marks();
      const changes = Object.fromEntries(nodes.filter(node => this.of(node) === mark).map(node => [node, previous[node] ?? ""]));
      await this.source.save(changes);
      Object.assign(this.saved, changes);
      this.history.pop();
      first = nodes[0];
    }, "Not undone.");
    return first;
  }

  // Returns the buttons that mark a node. Pressing the present mark takes it back.
  buttons(tag, { node, name }) {
    const choice = (mark, text) =>
      button(text, () => this.set([node], this.of(node) === mark ? "" : mark), { class: mark, "aria-label": `Mark ${name} as ${mark}` });
    const group = element(tag, { class: "marks", "data-node": node }, choice("good", "good"), choice("spam", "spam"), choice("undecided", "?"));
    this.paint(group);
    return group;
  }

  paint(group) {
    const node = Number(group.dataset.node);
    group.setAttribute("aria-busy", this.pending.has(node));
    for (const choice of group.children) {
      choice.setAttribute("aria-pressed", choice.className === this.of(node));
    }
  }

  show() {
    document.querySelectorAll(".marks").forEach(group => this.paint(group));
    byId("saved").textContent = this.pending.size ? "Saving…" : this.source.describeMarks(this.count);
    byId("undo").disabled = this.history.length === 0;
    this.onChange();
  }
}

