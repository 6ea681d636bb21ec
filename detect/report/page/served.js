// The source of a page that linkwinnow review serves. See OfflineSource for what the methods return.
class ServedSource {
  constructor(scan) {
    this.scan = scan;
    this.rows = new Map();
    this.state = { marksFile: "the file of marks", newMarks: 0 };
  }

  // Asks the server, with POST if there is a body, and keeps the rows that come with the answer.
  async ask(path, query, body) {
    const request = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(`${path}?${new URLSearchParams([["scan", this.scan], ...query])}`, request).catch(() => {
      throw new Error("The server does not answer. Start linkwinnow review again, and open the address that it prints.");
    });
    if (!response.ok) {
      throw new Error((await response.text()).trim());
    }
    const answer = await response.json();
    answer.rows?.forEach(row => this.rows.set(row.node, row));
    return answer;
  }

  async askForNodes(path, query, from, count) {
    const list = await this.ask(path, [...query, ["from", from], ["count", count]]);
    return { nodes: [], ...list, available: list.total };
  }

  list(name, from, count) {
    return this.askForNodes("list", [["name", name]], from, count);
  }

  async search({ exact, part }, from, count) {
    const found = await this.askForNodes("search", [["part", part], ...exact.map(name => ["exact", name])], from, count);
    return { ...found, scope: `all ${plural(found.searched, "node")}` };
  }

  evidence(node) {
    return this.ask("evidence", [["node", node]]);
  }

  async marks() {
    return (await this.ask("marks", [])).marks;
  }

  async save(changes) {
    return (await this.ask("marks", [], changes)).marks;
  }

  // Takes the audit as far as the marks allow.
  async audit() {
    const answer = await this.ask("audit", [], {});
    // A question has only a name, and must not replace the full row of a node that was seen elsewhere.
    answer.questions.filter(({ node }) => !this.rows.has(node)).forEach(question => this.rows.set(question.node, question));
    return answer;
  }

  scanAgain() {
    return this.ask("scan", [], {});
  }

  async updateState() {
    this.state = await this.ask("state", []);
  }

  describeMarks(count) {
    const { marksFile, newMarks, progress } = this.state;
    if (progress) {
      return `Scanning with your marks: ${progress}`;
    }
    if (!count && !newMarks) {
      return `Each mark is saved in ${marksFile}.`;
    }
    return `${plural(count, "mark")} saved in ${marksFile}.` + (newMarks ? ` This scan has not seen ${formatCount(newMarks)}.` : "");
  }
}

