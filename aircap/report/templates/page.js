const { theme, specs, places } = JSON.parse(document.getElementById("data").textContent);
const chooser = document.getElementById("view");
const drawings = new Map(); // by place

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, i) => Object.fromEntries(names.map((name) => [name, columns[name][i]])));
}

function addFigure(holder, { title, subtitle, wide }) {
  const figure = holder.appendChild(document.createElement("figure"));
  figure.classList.toggle("wide", wide);
  const caption = figure.appendChild(document.createElement("figcaption"));
  caption.append(Object.assign(document.createElement("b"), { textContent: title }), subtitle);
  return figure.appendChild(document.createElement("div"));
}

// Each chart is drawn at the width of its place, so that its text is of one size on any screen.
function draw(element, { spec, data }) {
  const width = Math.max(element.parentElement.clientWidth, 240);
  const datasets = Object.fromEntries(Object.entries(data).map(([name, columns]) => [name, rowsOf(columns)]));
  const columns = width < 420 ? 2 : width < 700 ? 3 : 6;
  const config = { ...theme, legend: { ...theme.legend, columns, labelLimit: Math.min(200, width / 2 - 20) } };
  const fitted = { ...specs[spec], width, autosize: { type: "fit-x", contains: "padding" }, datasets, config };
  return vegaEmbed(element, fitted, { actions: false, renderer: "svg" });
}

function show(holders) {
  for (const holder of holders) {
    const views = places[holder.dataset.place];
    drawings.get(holder)?.forEach((drawing) => drawing.then((result) => result.finalize()));
    holder.replaceChildren();
    const charts = views[""] ?? views[chooser?.value] ?? [];
    drawings.set(holder, charts.map((chart) => draw(addFigure(holder, chart), chart)));
  }
  document.querySelectorAll("[data-view]").forEach((note) => (note.hidden = note.dataset.view !== chooser?.value));
}

// Numbers go from the greatest at first, and text from A. Empty cells come last either way.
function sortBy(heading) {
  const isNumber = heading.classList.contains("number");
  const before = heading.getAttribute("aria-sort");
  const ascends = before ? before === "descending" : !isNumber;
  heading.parentElement.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", ascends ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const compare = isNumber ? (a, b) => a.replaceAll(",", "") - b.replaceAll(",", "") : (a, b) => a.localeCompare(b);
  const order = (a, b) => !a - !b || (ascends ? 1 : -1) * compare(a, b);
  body.append(...[...body.rows].sort((a, b) => order(text(a), text(b))));
}

const holders = [...document.querySelectorAll("[data-place]")];
let pageWidth = document.body.clientWidth;
show(holders);
chooser?.addEventListener("change", () => show(holders.filter((holder) => !places[holder.dataset.place][""])));
addEventListener("resize", () => {
  if (matchMedia("print").matches || Math.abs(document.body.clientWidth - pageWidth) < 40) return;
  pageWidth = document.body.clientWidth;
  show(holders);
});
document.querySelectorAll("th button").forEach((button) => (button.onclick = () => sortBy(button.parentElement)));
