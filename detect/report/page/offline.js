// The source of a page that was opened from a file. It answers from the excerpt that the page holds, and
// keeps the marks in the browser's storage. ServedSource has the same methods.
class OfflineSource {
  constructor(excerpt) {
    this.excerpt = excerpt;
    this.rows = new Map(excerpt.rows.map(row => [row.node, row]));
    this.key = `linkwinnow marks ${excerpt.graph}`;
  }

  // Returns a part of a list. Its "available" nodes are those that can be asked for.
  async list(name, from, count) {
    const list = this.excerpt.lists[name] ?? { title: "Not in this report", note: "linkwinnow review opens every farm.", total: 0 };
    const nodes = list.nodes ?? [];
    return { ...list, available: nodes.length, nodes: nodes.slice(from, from + count) };
  }

  // Returns the nodes with one of the exact names, and then those whose name contains the part.
  async search({ exact, part }, from, count) {
    const rank = row => (exact.includes(row.name) ? exact.indexOf(row.name) : exact.length);
    const found = this.excerpt.rows.filter(row => exact.includes(row.name) || row.name.toLowerCase().includes(part));
    found.sort((a, b) => rank(a) - rank(b) || b.score - a.score);
    const { nodes } = this.excerpt;
    const scope = this.rows.size === nodes ? `all ${plural(nodes, "node")}` :
      `the ${plural(this.rows.size, "node")} that this report holds, of ${formatCount(nodes)}; linkwinnow review searches them all`;
    return { scope, total: found.length, available: found.length, nodes: found.slice(from, from + count).map(row => row.node) };
  }

  async evidence(node) {
    const { structure } = this.rows.get(node);
    return this.excerpt.evidence[node] ?? {
      notes: ["This report has no room for the evidence on this node. linkwinnow review and linkwinnow explain show it."],
      structures: structure ? [structure] : [],
    };
  }

  // Returns what was marked in this browser, by node, in any report of this graph.
  entries() {
    return JSON.parse(localStorage.getItem(this.key)) ?? {};
  }

  // Returns the entries that hold for this report. One remembers the earlier mark that it replaced,
  // and gives way if a report comes with another.
  stored() {
    const entries = Object.entries(this.entries());
    return Object.fromEntries(entries.filter(([node, entry]) => entry.replaced === this.earlier(node) || entry.mark === this.earlier(node)));
  }

  earlier(node) {
    return this.excerpt.marks?.[node] ?? "";
  }

  async marks() {
    const stored = Object.entries(this.stored()).map(([node, entry]) => [node, entry.mark]);
    return { ...this.excerpt.marks, ...Object.fromEntries(stored) };
  }

  // Saves marks by node, and returns those that the nodes had. An empty mark is none.
  async save(changes) {
    const stored = this.stored();
    const entries = this.entries();
    const previous = {};
    for (const [node, mark] of Object.entries(changes)) {
      previous[node] = stored[node]?.mark ?? this.earlier(node);
      entries[node] = { mark, replaced: this.earlier(node), field: this.rows.get(Number(node)).field };
    }
    localStorage.setItem(this.key, JSON.stringify(entries));
    return previous;
  }

  // Saves the earlier rounds' file with a row for each change since. Names travel as bytes, so that any comes back exactly.
  download() {
    const parts = [this.excerpt.marksFile ? bytesOf(this.excerpt.marksFile) : "node,label\n"];
    for (const [node, { field, mark }] of Object.entries(this.stored())) {
      if (mark !== this.earlier(node)) {
        parts.push(bytesOf(field), `,${mark}\n`);
      }
    }
    download("reviewed.csv", "text/csv", parts);
  }

  describeMarks(count) {
    return count ? `${plural(count, "mark")} kept in this browser. Download them, and give the file to the next scan with --marks.` :
      "Mark the nodes that you have looked at.";
  }
}

