// Filters, sorts and switches what the page already holds. Text is read and written only as text.
"use strict";
const AT_FIRST = 100; // So many rows are laid out at once, even on a phone.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;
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

// Gives the function that draws the plan's list again.
function setUpList(plan) {
  const list = plan.querySelector(".vehicles");
  const body = list.querySelector("tbody");
  const rows = [...body.rows];
  const texts = new Map(rows.map(row => [row, [...row.cells].map(cell => cell.textContent)]));
  const words = new Map(rows.map(row => [row, texts.get(row).filter((_, at) => row.cells[at].className).join(" ").toLowerCase()]));
  const chosen = name => plan.querySelector(`[name=${name}]`)?.value ?? "";
  const more = list.querySelector(".more");
  let showsAll = false;

  function draw() {
    const search = chosen("search").trim().toLowerCase();
    const filters = ["group", "type", "goes"].map(name => [name, chosen(name)]).filter(([, value]) => value);
    const found = rows.filter(row => filters.every(([name, value]) => row.dataset[name] === value) && words.get(row).includes(search));
    const shown = showsAll || isPrinting ? found : found.slice(0, AT_FIRST);
    const fragment = document.createDocumentFragment();
    for (const row of shown) {
      (row.querySelector("button") ?? intoButton(row.cells[0])).setAttribute("aria-expanded", false);
      fragment.append(row);
    }
    body.replaceChildren(fragment);
    more.hidden = shown.length === found.length;
    const counts = `${found.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")} lines`;
    const conditions = [...filters.map(([, value]) => value), search].filter(Boolean).join(", ");
    list.querySelector(".found").textContent =
      counts + (conditions ? ` (${conditions})` : "") + (more.hidden ? "." : `. The first ${AT_FIRST} are shown.`);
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
    const key = row => heading.className ? texts.get(row)[at] : texts.get(row)[at].replaceAll(",", "");
    const isNumber = text => text !== "" && !isNaN(text);
    const compare = (one, other) => !heading.className && isNumber(one) && isNumber(other) ? one - other : inOrder(one, other);
    rows.sort((one, other) => sign * compare(key(one), key(other)));
    headings.forEach(each => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    draw();
  }));
  plan.addEventListener("input", event => {
    if (event.target.name === "group") showDepartment(event.target.value);
    showsAll = false;
    draw();
  });
  plan.querySelector(".to-the-list").addEventListener("click", () => {
    list.scrollIntoView();
    plan.querySelector("[name=search]").focus();
  });
  more.addEventListener("click", () => { showsAll = true; draw(); });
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
