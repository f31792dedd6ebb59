// The page's state, which its address mirrors, and what each action does to it.

import { ask } from "./asking.js";
import { buildControls, showLevels, showSettings } from "./controls.js";
import { byId, element } from "./elements.js";
import { drawResults } from "./results.js";

const MOST_PINS = 4;
const FINAL_ERROR = 1e-9;

const groups = await (await fetch("economies")).json();
const address = new URLSearchParams(location.search);
const { economy: named = Object.values(groups)[0][0], pin: _, show, view, ...asked } = Object.fromEntries(address);
const wanted = { economy: named, settings: asked, year: Number(show), asGaps: view === "differences" };
let pins = address.getAll("pin").slice(0, MOST_PINS).map((query) => ({ query }));
let shown = null; // the last good { economy, case }
let remarks = [];
let solve = null; // the one under way

const queryOf = (economy, settings) => String(new URLSearchParams({ economy, ...settings }));
const wantedQuery = () => queryOf(wanted.economy, wanted.settings);
const shownQuery = () => queryOf(shown.economy.name, shown.case.settings);
const withPins = (query, list) => [query, ...list.map((pin) => new URLSearchParams({ pin: pin.query }))].join("&");

// Browsers refuse a page that changes its address very often, so in a long drag it waits for a pause.
let [recentWrites, delayedWrite] = [[], null];
function writeAddress(isDelayed = false) {
  clearTimeout(delayedWrite);
  recentWrites = recentWrites.filter((time) => time > Date.now() - 30000);
  if (recentWrites.length > 30 && !isDelayed) return void (delayedWrite = setTimeout(writeAddress, 500, true));
  const isUsualYear = !wanted.year || wanted.year === shown?.economy.keyYear;
  const search = `?${withPins(wantedQuery(), pins)}${isUsualYear ? "" : `&show=${wanted.year}`}${wanted.asGaps ? "&view=differences" : ""}`;
  if (search === location.search) return;
  recentWrites.push(Date.now());
  history.replaceState(null, "", search);
}

function showProgress(doing, progress) {
  const [bar, text] = byId("progress").children;
  byId("progress").hidden = !doing;
  if (progress?.sweeps) bar.value = Math.log(Math.max(progress.error, FINAL_ERROR)) / Math.log(FINAL_ERROR);
  else bar.removeAttribute("value");
  text.textContent = progress?.sweeps ? `${doing}: sweep ${progress.sweeps}` : doing;
}

function showProblem(...texts) {
  byId("problem").replaceChildren(...texts.map((text) => element("p", {}, text)));
  byId("problem").hidden = !texts.length;
}

// A quick solve is left to finish, so that a drag is drawn as it goes. Of the moves made meanwhile, only the last is
// solved. A slow solve is dropped as soon as it is stale.
async function update() {
  if (shown?.economy.name === wanted.economy) showSettings(shown.economy.controls, wanted.settings);
  if (solve) return solve.dropIfStale();
  document.body.ariaBusy = "true";
  let query;
  do {
    query = wantedQuery();
    const stop = new AbortController();
    const isOpening = shown?.economy.name !== wanted.economy;
    let isSlow = false;
    solve = { dropIfStale: () => isSlow && query !== wantedQuery() && stop.abort() };
    byId("levers").disabled = isOpening;
    const onProgress = (progress) => {
      isSlow = true;
      showProgress(isOpening ? "Opening the economy" : "Solving", progress);
      writeAddress();
      solve.dropIfStale();
    };
    const answer = await ask("case", query, onProgress, stop.signal);
    if (stop.signal.aborted) query = null;
    else if (query === wantedQuery()) query = take(answer);
    else if (answer.case && !isOpening) showCase(answer);
  } while (query !== wantedQuery());
  solve = null;
  showProgress("");
  writeAddress();
  document.body.ariaBusy = "false";
}

// Shows the answer to the latest move, and returns the query that it stands for.
function take(answer) {
  const { economy, settings, problem } = answer;
  if (economy) {
    if (shown?.economy.name !== economy.name) openEconomy(economy);
    [wanted.settings, remarks] = [settings, answer.remarks];
    byId("levers").disabled = false;
    showCase(answer.case ? answer : shown);
    showSettings(economy.controls, settings);
  }
  if (problem) showProblem(problem, ...(shown ? [`The page still shows the last case that solved. ${shown.economy.label}: ${shown.case.words}`] : []));
  return wantedQuery();
}

function openEconomy(economy) {
  shown = { economy, case: economy.baseline };
  buildControls(economy.controls, (name, value) => {
    if (value === undefined) delete wanted.settings[name];
    else wanted.settings[name] = value;
    update();
  });
  if (!economy.tableYears.includes(wanted.year)) wanted.year = economy.keyYear;
  byId("show").replaceChildren(...economy.tableYears.map((year) => element("option", {}, String(year))));
  byId("show").value = wanted.year;
  byId("title").textContent = economy.label;
  byId("notes").textContent = economy.notes;
  document.title = `${economy.name} \u2013 olg explore`;
}

function showCase(answer) {
  shown = { economy: answer.economy, case: answer.case };
  showProblem();
  showLevels(shown.case.inputs);
  byId("headline").textContent = shown.case.headline;
  byId("closure-in-words").textContent = shown.case.closure;
  draw();
}

function pinRow(pin, place) {
  const button = (text, onclick) => element("button", { type: "button", "aria-label": `${text} pin ${place}`, onclick }, text);
  const elsewhere = pin.economy.name === shown.economy.name ? "" : `In ${pin.economy.name}. `;
  return {
    style: `pin-${place}`,
    label: `Pin ${place}`,
    words: elsewhere + pin.case.words,
    picture: pin.case,
    economy: pin.economy,
    buttons: [button("Load", () => moveTo(pin.economy.name, pin.case.settings)), button("Remove", () => setPins(pins.filter((it) => it !== pin)))],
  };
}

function draw() {
  if (!shown) return;
  const { economy } = shown;
  const rows = [
    { style: "baseline", label: "Baseline", words: economy.name, picture: economy.baseline, economy },
    ...pins.flatMap((pin, at) => (pin.case ? [pinRow(pin, at + 1)] : [])),
    { style: "current", label: "This case", words: shown.case.words, picture: shown.case, economy },
  ];
  drawResults(economy, rows, wanted.year, wanted.asGaps);
  const ofPins = pins.flatMap((pin, at) =>
    (pin.case?.warnings ?? (pin.problem ? [pin.problem] : []))
      .filter((text) => !shown.case.warnings.includes(text))
      .map((text) => `Pin ${at + 1}: ${text}`),
  );
  byId("warnings").replaceChildren(...[...remarks, ...shown.case.warnings, ...ofPins].map((text) => element("li", {}, text)));
  const count = byId("warnings").children.length;
  Object.assign(byId("warned"), { hidden: !count, textContent: `${count} warning${count > 1 ? "s" : ""}` });
  byId("pin").disabled = goodPins().length >= MOST_PINS || goodPins().some((pin) => queryOf(pin.economy.name, pin.case.settings) === shownQuery());
  byId("results").hidden = false;
}

function goodPins() {
  return pins.filter((pin) => pin.case);
}

function setPins(list) {
  pins = list;
  draw();
  writeAddress();
}

function moveTo(economy, settings) {
  byId("economy").value = wanted.economy = economy;
  wanted.settings = { ...settings };
  update();
}

async function download({ target }) {
  target.disabled = true;
  const answer = await ask(target.dataset.download, withPins(shownQuery(), goodPins()), () => showProgress("Preparing the file"));
  target.disabled = false;
  showProgress("");
  if (answer.problem) return showProblem(answer.problem);
  const href = URL.createObjectURL(new Blob([answer.text], { type: "application/octet-stream" }));
  element("a", { href, download: answer.file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

byId("economy").append(
  ...Object.entries(groups).map(([label, names]) => element("optgroup", { label }, ...names.map((value) => element("option", { value }, value)))),
);
byId("economy").value = wanted.economy;
byId("economy").onchange = ({ target }) => moveTo(target.value, wanted.settings);
byId("controls").onsubmit = (event) => event.preventDefault();
byId("warned").onclick = () => scrollTo(0, 0);
byId("reset").onclick = () => moveTo(wanted.economy, {});
byId("pin").onclick = () => setPins([...pins.filter((pin) => !pin.problem), { ...shown, query: shownQuery() }].slice(-MOST_PINS));
byId("view").checked = wanted.asGaps;
byId("view").onchange = byId("show").onchange = () => {
  Object.assign(wanted, { year: Number(byId("show").value), asGaps: byId("view").checked });
  setPins(pins);
};
for (const button of document.querySelectorAll("[data-download]")) button.onclick = download;

await update();
for (const pin of pins.filter((it) => !it.case)) {
  const { economy, case: solved, problem } = await ask("case", pin.query, (progress) => showProgress("Solving a pin", progress));
  Object.assign(pin, { economy, case: solved, problem });
  showProgress("");
  draw();
}
