// Sorts and filters the tables. Rows are only ever hidden on screen, so that all of them print.

function enliven(listing) {
  const MORE = 200;
  const body = listing.querySelector("tbody");
  const [filter, count, more] = listing.querySelector(".tools").children;
  const headings = [...listing.querySelectorAll("th")];
  const collator = new Intl.Collator("en", { numeric: true });
  const words = new Map();
  let rows = [...body.rows];
  let limit = Number(body.dataset.first);

  function wordsOf(row) {
    if (!words.has(row)) {
      words.set(
        row,
        Array.from(row.cells, (cell) => cell.textContent)
          .join(" ")
          .toLowerCase(),
      );
    }
    return words.get(row);
  }

  function show() {
    const terms = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    let matches = 0;
    for (const row of rows) {
      const match = terms.every((term) => wordsOf(row).includes(term));
      row.classList.toggle("off", !match || ++matches > limit);
    }
    const [shown, found, all] = [Math.min(matches, limit), matches, rows.length].map(counted);
    count.value = `${shown} of ${found} ` + (terms.length ? `matches among ${all} rows` : "rows");
    more.hidden = matches <= limit;
  }

  function sort(column) {
    const sign = headings[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = rows.map((row) => {
      const cell = row.cells[column];
      return {
        row,
        number: Number(cell.getAttribute("data-order") ?? NaN),
        text: cell.textContent,
      };
    });
    const numeric = keyed.some((key) => !isNaN(key.number));
    // Rows without a figure go last either way.
    const byNumber = (a, b) =>
      isNaN(a.number) - isNaN(b.number) || sign * (a.number - b.number) || 0;
    const byText = (a, b) => sign * collator.compare(a.text, b.text);
    rows = keyed.sort(numeric ? byNumber : byText).map((key) => key.row);
    body.replaceChildren();
    rows.forEach((row) => body.append(row));
    show();
  }

  headings.forEach((heading, column) => heading.addEventListener("click", () => sort(column)));
  filter.addEventListener("input", show);
  more.addEventListener("click", () => {
    limit += Math.max(MORE, limit);
    show();
  });
  show();
}

function counted(number) {
  return number.toLocaleString("en");
}

document.querySelectorAll(".listing").forEach(enliven);
