// Makes one of the tables that came with the page sortable and paged.
function enliven(listing) {
  const body = listing.querySelector("tbody");
  const headers = [...listing.querySelectorAll("th")];
  const more = listing.querySelector(".more");
  const rows = [...body.rows];
  let limit = Number(listing.dataset.page);

  function show() {
    body.replaceChildren(...rows.slice(0, limit));
    more.hidden = limit >= rows.length;
    more.querySelector("output").textContent = `${formatCount(limit)} of ${formatCount(rows.length)}`;
  }

  function showMore() {
    const firstNew = rows[limit];
    limit *= 5;
    show();
    firstNew.tabIndex = -1;
    firstNew.focus();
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
    header.append(button([...header.childNodes], () => sortBy(header)));
  }
  more.querySelector("button").addEventListener("click", showMore);
  show();
}

