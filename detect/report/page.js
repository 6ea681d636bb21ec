"use strict";

// Makes a table sortable, searchable and paged. Without a script it shows whole.
function enliven(listing) {
  const body = listing.querySelector("tbody");
  const headers = [...listing.querySelectorAll("th:not(.marks)")];
  const search = listing.querySelector("input");
  const more = listing.querySelector(".more");
  const firstPage = Number(listing.dataset.page);
  const rows = [...body.rows];
  let limit = firstPage;

  function matches(row, query) {
    return row.dataset.also === query ||
      [...row.querySelectorAll(".name, .reason")].some(cell => cell.textContent.toLowerCase().includes(query));
  }

  function show() {
    const query = search ? search.value.trim().toLowerCase() : "";
    const found = rows.filter(row => matches(row, query));
    const shown = found.slice(0, limit);
    body.replaceChildren(...shown);
    more.hidden = !search && shown.length === rows.length;
    more.querySelector("button").hidden = shown.length === found.length;
    more.querySelector("output").textContent =
      found.length ? `${shown.length.toLocaleString("en")} of ${found.length.toLocaleString("en")}` : "Nothing matches";
  }

  function sortBy(header) {
    const numeric = header.classList.contains("number");
    const descending = header.hasAttribute("aria-sort") ? header.getAttribute("aria-sort") === "ascending" : numeric;
    const value = cell => Number(cell.dataset.value ?? cell.textContent.replaceAll(",", ""));
    const names = new Intl.Collator("en", { numeric: true });
    const compare = numeric ? (a, b) => value(a) - value(b) : (a, b) => names.compare(a.textContent, b.textContent);
    rows.sort((a, b) => (descending ? -1 : 1) * compare(a.cells[header.cellIndex], b.cells[header.cellIndex]));
    headers.forEach(other => other.removeAttribute("aria-sort"));
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    show();
  }

  for (const header of headers) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sortBy(header));
    header.append(button);
  }
  more.querySelector("button").addEventListener("click", () => { limit *= 5; show(); });
  if (search) {
    search.hidden = false;
    search.addEventListener("input", () => { limit = firstPage; show(); });
  }
  show();
}

// Lets the reader mark suspects as good or spam, and save the marks as a label file.
function offerReview(review) {
  const marks = new Map(); // from a node's field to its label
  const save = review.querySelector("button");
  let unsaved = false;

  function count() {
    review.querySelector("output").textContent =
      marks.size ? `${marks.size.toLocaleString("en")} marked.` : "Mark the nodes that you have looked at.";
    save.disabled = marks.size === 0;
  }

  function markButton(cell, field, label) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: label, textContent: label });
    button.setAttribute("aria-pressed", "false");
    button.addEventListener("click", () => {
      if (marks.get(field) === label) {
        marks.delete(field);
      } else {
        marks.set(field, label);
      }
      for (const other of cell.children) {
        other.setAttribute("aria-pressed", marks.get(field) === other.className);
      }
      unsaved = marks.size > 0;
      count();
    });
    return button;
  }

  // A field is bytes in base 64, so that any name comes back exactly.
  function bytesOf(field) {
    return Uint8Array.from(atob(field.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
  }

  save.addEventListener("click", () => {
    const parts = ["node,label\n"];
    marks.forEach((label, field) => parts.push(bytesOf(field), `,${label}\n`));
    const href = URL.createObjectURL(new Blob(parts, { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "reviewed.csv" }).click();
    unsaved = false;
  });
  addEventListener("beforeunload", event => {
    if (unsaved) event.preventDefault();
  });

  document.querySelector("#suspects thead tr").append(
    Object.assign(document.createElement("th"), { className: "marks", textContent: "Your mark" }));
  for (const row of document.querySelectorAll("#suspects tbody tr")) {
    const cell = Object.assign(row.insertCell(), { className: "marks" });
    if (row.dataset.field) {
      cell.append(markButton(cell, row.dataset.field, "good"), markButton(cell, row.dataset.field, "spam"));
    }
  }
  review.hidden = false;
  count();
}

document.querySelectorAll("#review").forEach(offerReview);
document.querySelectorAll(".listing").forEach(enliven);
