// Filters, sorts and switches what the page already holds. Users' text stays escaped, or is set only as text.
"use strict";
const AT_FIRST = 100; // So many rows are laid out at once, even on a phone.
const MORE = 5000; // A browser lays out so many in about a second.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;
// A blank comes before every number, and "kept" after every year.
const asNumber = text => /\d/.test(text) ? Number(text.replaceAll(",", "")) : /[a-z]/.test(text) ? 1e300 : -1e300;
let isPrinting = false;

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

const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&nbsp;": "\u00a0" };
const plain = html => html.includes("&") ? html.replace(/&[#\w]+;/g, entity => ENTITIES[entity]) : html;

// A row of the list, kept as the HTML that it came in. Only the rows that are shown become elements.
class Line {
  constructor(html) {
    this.html = html;
    [this.group, this.type, this.goes] = html.split('"', 6).filter((_, at) => at % 2).map(plain);
  }
  get cells() {
    return this.texts ??= this.html.slice(this.html.indexOf('"><th')).split(/<t[hd][^>]*>/).slice(1)
      .map(cell => plain(cell.slice(0, cell.indexOf("<"))));
  }
}

// Gives the function that draws the plan's list again.
function setUpList(plan) {
  const list = plan.querySelector(".vehicles");
  const body = list.querySelector("tbody");
  const isText = all("thead th", body.parentElement).map(heading => heading.className !== "");
  const source = `${body.innerHTML}\n${list.querySelector("noscript")?.textContent ?? ""}`;
  const lines = source.split("\n").filter(html => html.startsWith("<tr ")).map(html => new Line(html));
  const words = line => line.words ??= line.cells.filter((_, at) => isText[at]).join(" ").toLowerCase();
  const chosen = name => plan.querySelector(`[name=${name}]`)?.value ?? "";
  const more = list.querySelector(".more");
  let most = AT_FIRST;

  function draw() {
    const search = chosen("search").trim().toLowerCase();
    const filters = ["group", "type", "goes"].map(name => [name, chosen(name)]).filter(([, value]) => value);
    const found = lines.filter(line => filters.every(([name, value]) => line[name] === value) && (!search || words(line).includes(search)));
    const shown = isPrinting ? found : found.slice(0, most);
    body.innerHTML = shown.map(line => line.html).join("");
    for (const row of body.rows) intoButton(row.cells[0]).setAttribute("aria-expanded", false);
    more.hidden = shown.length === found.length;
    more.textContent = found.length - most > MORE ? `Show ${MORE.toLocaleString("en")} more` : "Show them all";
    const counts = `${found.length.toLocaleString("en")} of ${lines.length.toLocaleString("en")} lines`;
    const conditions = [...filters.map(([, value]) => value), search].filter(Boolean).join(", ");
    list.querySelector(".found").textContent =
      counts + (conditions ? ` (${conditions})` : "") + (more.hidden ? "." : `. The first ${most.toLocaleString("en")} are shown.`);
  }

  function showDepartment(group) {
    for (const part of all(".whole-fleet", plan)) part.hidden = group !== "";
    for (const part of all(".department", plan)) {
      part.open = part.dataset.group === group;
      part.hidden = group !== "" && !part.open;
    }
    list.classList.toggle("of-one", group !== "");
  }

  all("thead th", list).forEach((heading, at, headings) => intoButton(heading).addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const line of lines) line.key = isText[at] ? line.cells[at] : asNumber(line.cells[at]);
    lines.sort((one, other) => sign * (isText[at] ? inOrder(one.key, other.key) : one.key - other.key));
    headings.forEach(each => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    draw();
  }));
  plan.addEventListener("input", event => {
    if (event.target.name === "group") showDepartment(event.target.value);
    most = AT_FIRST;
    draw();
  });
  plan.querySelector(".to-the-list").addEventListener("click", () => {
    list.scrollIntoView();
    plan.querySelector("[name=search]").focus();
  });
  more.addEventListener("click", () => { most += MORE; draw(); });
  body.addEventListener("click", event => {
    const row = event.target.closest("tr[data-type]");
    if (row) toggleStory(row);
  });
  showDepartment(chosen("group"));
  draw();
  return draw;
}

const plans = all(".plan");
const redraws = plans.filter(plan => plan.querySelector(".vehicles")).map(setUpList);
const planChoice = document.getElementById("plan");
const title = document.querySelector("h1");
const firstTitle = title.textContent;

// Each later plan has a heading of its own, which the page's title takes over while that plan is chosen.
function showPlan() {
  const chosen = planChoice?.selectedIndex ?? 0;
  plans.forEach((plan, at) => {
    plan.hidden = at !== chosen;
    if (at) plan.firstElementChild.hidden = true;
  });
  title.textContent = chosen ? plans[chosen].firstElementChild.textContent : firstTitle;
}
planChoice?.addEventListener("input", showPlan);
showPlan();
for (const controls of all(".controls")) controls.hidden = false;

// A printed page has every line that the filters let through, and nothing folded away.
let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details:not([open])");
  folded.forEach(each => each.open = true);
  isPrinting = true;
  redraws.forEach(draw => draw());
});
addEventListener("afterprint", () => {
  folded.forEach(each => each.open = false);
  isPrinting = false;
  redraws.forEach(draw => draw());
});
