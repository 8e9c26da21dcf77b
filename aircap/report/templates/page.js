const { theme, specs, places } = JSON.parse(document.getElementById("data").textContent);
const chooser = document.getElementById("view");
const filter = document.getElementById("filter");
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

// The chosen curve, the filter and each table's order are kept in the address, so they last through a reload, Back and a link.
function remember(name, value) {
  const choices = new URLSearchParams(location.hash.slice(1));
  choices.set(name, value);
  history.replaceState(null, "", `#${choices}`);
}

// Empty cells come last either way.
function sortBy(heading, ascends) {
  const isNumber = heading.classList.contains("number");
  heading.parentElement.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", ascends ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const compare = isNumber ? (a, b) => a.replaceAll(",", "") - b.replaceAll(",", "") : (a, b) => a.localeCompare(b);
  const order = (a, b) => !a - !b || (ascends ? 1 : -1) * compare(a, b);
  body.append(...[...body.rows].sort((a, b) => order(text(a), text(b))));
}

// Every word must begin some word of the row. A table in which no row has it, such as a flight among airlines, stays whole.
function filterRows(text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const bodies = [...document.querySelectorAll(".filtered tbody")];
  for (const body of bodies) {
    const rows = [...body.rows];
    const matches = rows.map((row) => {
      const cells = [...row.cells].map((cell) => ` ${cell.textContent.toLowerCase()}`).join("");
      return words.every((word) => cells.includes(` ${word}`));
    });
    const isLast = body === bodies.at(-1);
    const staysWhole = !isLast && !matches.includes(true);
    rows.forEach((row, index) => (row.hidden = !(matches[index] || staysWhole)));
    if (isLast) document.getElementById("shown").value = `${matches.filter(Boolean).length} of ${rows.length} series`;
  }
}

const holders = [...document.querySelectorAll("[data-place]")];
const sorted = [...document.querySelectorAll(".sorts")];
let pageWidth = document.body.clientWidth;

function restore() {
  const choices = new URLSearchParams(location.hash.slice(1));
  if (chooser) chooser.selectedIndex = Math.max([...chooser.options].findIndex((each) => each.value === choices.get("curve")), 0);
  sorted.forEach((table, number) => {
    const [column, way] = choices.get(`sort${number}`)?.split(".") ?? [];
    const heading = table.querySelectorAll("th")[column];
    if (heading) sortBy(heading, way === "up");
  });
  if (filter) filterRows((filter.value = choices.get("filter") ?? ""));
  show(holders);
}

for (const notice of document.querySelectorAll("[data-lapses]")) {
  const happened = JSON.parse(notice.dataset.lapses).filter(([instant]) => Date.parse(instant) <= Date.now());
  const things = new Intl.ListFormat("en-GB").format(happened.map(([, what]) => what));
  notice.hidden = !happened.length;
  notice.textContent = notice.hidden ? "" : `Since this page was made, ${things}. Run aircap again.`;
}
for (const age of document.querySelectorAll("[data-issued]")) {
  const hours = Math.max((Date.now() - Date.parse(age.dataset.issued)) / 3600e3, 0);
  age.textContent = `${hours.toFixed(hours < 10 ? 1 : 0)} hours`;
}
// A chart that is folded away has no width to be drawn at.
for (const fold of document.querySelectorAll("details")) {
  fold.addEventListener("toggle", () => show(holders.filter((holder) => fold.open && fold.contains(holder))));
}

restore();
addEventListener("hashchange", restore);
chooser?.addEventListener("change", () => {
  remember("curve", chooser.value);
  show(holders.filter((holder) => !places[holder.dataset.place][""]));
});
filter?.addEventListener("input", () => {
  remember("filter", filter.value);
  filterRows(filter.value);
});
addEventListener("resize", () => {
  if (matchMedia("print").matches || Math.abs(document.body.clientWidth - pageWidth) < 40) return;
  pageWidth = document.body.clientWidth;
  show(holders);
});
// Numbers go from the greatest at first, and text from A.
sorted.forEach((table, number) => {
  for (const heading of table.querySelectorAll("th")) {
    heading.querySelector("button").onclick = () => {
      const before = heading.getAttribute("aria-sort");
      const ascends = before ? before === "descending" : !heading.classList.contains("number");
      remember(`sort${number}`, `${heading.cellIndex}.${ascends ? "up" : "down"}`);
      sortBy(heading, ascends);
    };
  }
});
