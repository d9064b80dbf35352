// Filters, sorts and switches what the page already holds. Users' text stays escaped, or is set only as text.
// The choices are kept in the page's address, so they hold for every plan, and outlast Back and a reload.
"use strict";
const AT_FIRST = 100; // So many rows are laid out at once, even on a phone.
const MORE = 5000; // A browser lays out so many in about a second.
const FILTERS = ["group", "type", "goes"];
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;
const inFigures = (number, places = 0) =>
  number.toLocaleString("en", { minimumFractionDigits: places, maximumFractionDigits: places });
// A blank comes before every number, and "kept" after every year.
const asNumber = text => /\d/.test(text) ? Number(text.replace(/[,%]/g, "")) : /[a-z]/.test(text) ? 1e300 : -1e300;
// A search takes no account of capitals, accents, hyphens, commas and marks of direction.
const loosely = text => text.normalize("NFD").replace(/[\p{M}\p{Cf},-]/gu, "").toLowerCase();

const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&nbsp;": "\u00a0" };
const plain = html => html.includes("&") ? html.replace(/&[#\w]+;/g, entity => ENTITIES[entity]) : html;

let choices;
let isPrinting = false;
const chosen = name => choices.get(name) ?? "";

function choose(changes) {
  for (const [name, value] of Object.entries(changes)) value ? choices.set(name, value) : choices.delete(name);
  try {
    history.replaceState(null, "", `#${choices}`);
  } catch {} // A preview in a mail program has no address to keep them in.
  show();
}

function intoButton(cell) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = cell.textContent;
  cell.replaceChildren(button);
  return button;
}

function toggleStory(row) {
  const button = row.querySelector("button");
  const wasOpen = button.getAttribute("aria-expanded") === "true";
  button.setAttribute("aria-expanded", !wasOpen);
  if (wasOpen) return row.nextElementSibling.remove();
  const story = document.createElement("tr");
  const cell = story.insertCell();
  story.className = "story";
  cell.colSpan = row.cells.length;
  cell.appendChild(document.createElement("p")).textContent = row.title;
  row.after(story);
}

// A row of the list, kept as the HTML that it came in. Only the rows that are shown become elements.
class Line {
  constructor(html) {
    this.html = html;
    [this.group, this.type, this.goes, this.cost, this.hidden] = html.split('"', 10).filter((_, at) => at % 2).map(plain);
  }
  get cells() {
    return this.texts ??= this.html.slice(this.html.indexOf('"><th')).split(/<t[hd][^>]*>/).slice(1)
      .map(cell => plain(cell.slice(0, cell.indexOf("<"))));
  }
  has(words) {
    this.words ??= loosely([...this.cells, this.hidden].join(" "));
    return words.every(word => this.words.includes(word));
  }
}

// One plan's list of vehicles.
class List {
  constructor(section) {
    this.section = section;
    this.body = section.querySelector("tbody");
    this.headings = all("thead th", this.body.parentElement);
    this.more = section.querySelector(".more");
    this.most = AT_FIRST;
    const source = `${this.body.innerHTML}\n${section.querySelector("noscript")?.textContent ?? ""}`;
    this.lines = source.split("\n").filter(html => html.startsWith("<tr ")).map(html => new Line(html));
    this.listen();
  }

  listen() {
    for (const heading of this.headings) {
      const button = intoButton(heading);
      button.tabIndex = -1; // The keyboard has the control "Sort by", and so goes straight from the search to its results.
      button.addEventListener("click", () => {
        const isAscending = heading.getAttribute("aria-sort") === "ascending";
        choose({ sort: heading.textContent, order: isAscending ? "down" : "" });
      });
    }
    this.more.addEventListener("click", () => {
      const firstNew = this.most;
      this.most += MORE;
      this.draw();
      this.focusOn(firstNew);
    });
    this.section.querySelector(".unfilter").addEventListener("click", () => {
      choose({ group: "", type: "", goes: "" });
      this.focusOn(0);
    });
    this.section.querySelector("[name=search]").addEventListener("keydown", event => {
      if (event.key === "Enter") this.focusOn(0);
    });
    this.body.addEventListener("click", event => {
      const row = event.target.closest("tr[data-type]");
      if (row) toggleStory(row);
    });
  }

  focusOn(row) {
    all("tr[data-type] button", this.body)[row]?.focus();
  }

  sorted(lines) {
    const at = this.headings.findIndex(heading => heading.textContent === chosen("sort"));
    const sign = chosen("order") === "down" ? -1 : 1;
    this.headings.forEach(heading => heading.removeAttribute("aria-sort"));
    if (at < 0) return lines;
    this.headings[at].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const isText = this.headings[at].className !== "";
    for (const line of lines) line.key = isText ? line.cells[at] : asNumber(line.cells[at]);
    return lines.sort((one, other) => sign * (isText ? inOrder(one.key, other.key) : one.key - other.key));
  }

  draw() {
    const words = loosely(chosen("search")).split(/\s+/).filter(Boolean);
    const filters = FILTERS.filter(chosen);
    const matches = words.length ? this.lines.filter(line => line.has(words)) : this.lines;
    const found = this.sorted(matches.filter(line => filters.every(name => line[name] === chosen(name))));
    const shown = isPrinting ? found : found.slice(0, this.most);
    this.body.innerHTML = shown.map(line => line.html).join("");
    for (const row of this.body.rows) intoButton(row.cells[0]).setAttribute("aria-expanded", false);
    this.more.hidden = shown.length === found.length;
    this.more.textContent = found.length - this.most > MORE ? `Show ${inFigures(MORE)} more` : "Show them all";
    const behindFilters = words.length ? matches.length - found.length : 0;
    this.section.querySelector(".unfilter").hidden = !behindFilters;
    this.tell(found, shown, behindFilters);
  }

  tell(found, shown, behindFilters) {
    const conditions = [...FILTERS, "search"].map(chosen).filter(Boolean).join(", ");
    const count = `${inFigures(found.length)} of ${inFigures(this.lines.length)} lines`;
    const sentences = [conditions ? `${count} (${conditions}).` : `${count}.`];
    const total = this.section.querySelector(".total");
    if (total) {
      total.textContent = inFigures(found.reduce((sum, line) => sum + Number(line.cost), 0), Number(this.section.dataset.places));
      sentences.push(`They cost ${total.textContent} in all.`);
    }
    if (shown.length < found.length) sentences.push(`The first ${inFigures(shown.length)} are shown.`);
    if (behindFilters) sentences.push(`Your filters hide ${inFigures(behindFilters)} more that match the search.`);
    this.section.querySelector(".found").textContent = sentences.join(" ");
  }
}

const plans = all(".plan");
const planChoice = document.getElementById("plan");
const usualPlan = planChoice?.value;
const lists = new Map(); // A list is read only when its plan is first shown.

// A choice that this plan does not offer is added, so that the control never shows another than the one in force.
function setControl(control, value) {
  if (control.options && ![...control.options].some(option => option.value === value)) control.add(new Option(value, value));
  if (control.value !== value) control.value = value;
}

function showDepartment(group) {
  for (const part of all(".whole-fleet")) part.hidden = group !== "";
  for (const part of all(".department")) part.hidden = part.dataset.group !== group;
  for (const row of all(".by-group tr[data-group]")) row.hidden = group !== "" && row.dataset.group !== group;
}

function show() {
  const names = [...planChoice?.options ?? []].map(option => option.value);
  const at = Math.max(names.indexOf(names.includes(chosen("plan")) ? chosen("plan") : usualPlan), 0);
  const plan = plans[at];
  if (planChoice) planChoice.selectedIndex = at;
  plans.forEach(each => each.hidden = each !== plan);
  const section = plan.querySelector(".vehicles");
  const group = plan.querySelector("[name=group]") ? chosen("group") : "";
  document.querySelector("h1").textContent = plan.dataset.title;
  showDepartment(group);
  if (!section) return;
  for (const control of all("[name]", plan)) setControl(control, chosen(control.name));
  if (!lists.has(plan)) lists.set(plan, new List(section));
  lists.get(plan).draw();
}

function showWhatTheAddressSays() {
  choices = new URLSearchParams(location.hash.slice(1));
  if (!document.querySelector("[name=group]")) choices.delete("group");
  show();
}

for (const kind of ["input", "change"]) document.addEventListener(kind, event => {
  const { name, value } = event.target;
  if (value === chosen(name)) return;
  if (name !== "plan") lists.forEach(list => list.most = AT_FIRST);
  choose(name === "sort" ? { sort: value, order: "" } : { [name]: value });
});
for (const button of all(".to-the-list")) button.addEventListener("click", () => {
  const list = button.closest(".plan").querySelector(".vehicles");
  list.scrollIntoView();
  list.querySelector("[name=search]").focus();
});
document.querySelector(".to-the-comparison")?.addEventListener("click", () => document.getElementById("side-by-side").scrollIntoView());
addEventListener("pageshow", showWhatTheAddressSays);
addEventListener("hashchange", showWhatTheAddressSays);
for (const title of all(".plan-title")) title.hidden = true;
for (const controls of all(".controls")) controls.hidden = false;
showWhatTheAddressSays();

// A printed page has every line that the filters let through, and nothing folded away.
let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details:not([open])");
  folded.forEach(each => each.open = true);
  isPrinting = true;
  show();
});
addEventListener("afterprint", () => {
  folded.forEach(each => each.open = false);
  isPrinting = false;
  show();
});
