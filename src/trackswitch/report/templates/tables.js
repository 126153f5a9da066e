// A table that is wider than the page goes on in further tables below, so that nothing is cut off.

function fitTable(box) {
  let table = box.querySelector("table");
  const tooWide = () => box.clientWidth > 0 && table.offsetWidth > box.clientWidth;
  if (!table || !tooWide()) return;
  // Each further table repeats the leading columns that name a row.
  const firstNumber = [...table.rows[0].cells].findIndex((cell) => cell.matches(".number"));
  const keys = Math.min(Math.max(firstNumber, 1), 3);
  while (tooWide() && table.rows[0].cells.length > keys + 1) {
    const rest = table.cloneNode(true), rows = [...table.rows], restRows = [...rest.rows];
    restRows.forEach((row, i) => {
      row.replaceChildren(...[...row.cells].slice(0, keys));
      row.onclick = rows[i].onclick;
    });
    while (tooWide() && rows[0].cells.length > keys + 1)
      rows.forEach((row, i) => restRows[i].cells[keys - 1].after(row.lastElementChild));
    table.after(rest);
    table = rest;
  }
}

// Tables inside <details> have no width until they are opened.
const fitTables = () => document.querySelectorAll(".scroll").forEach(fitTable);
document.addEventListener("toggle", fitTables, true);
fitTables();
