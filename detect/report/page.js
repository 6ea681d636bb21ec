"use strict";

// Makes a table sortable, searchable and paged. Without a script it shows whole.
function enliven(listing) {
  const body = listing.querySelector("tbody");
  const headers = [...listing.querySelectorAll("th")];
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

document.querySelectorAll(".listing").forEach(enliven);
