// Draws the table and the charts. A row is { style, label, words, picture, economy, buttons }, with the baseline's first.

import { chart } from "./chart.js";
import { byId, element, number } from "./elements.js";

export function drawResults(economy, rows, year, asGaps) {
  const when = (it) => `${economy.periods ? "period " : ""}${it}`;
  const comparable = rows.filter((row) => row.economy.periods === economy.periods);
  const lines = (from, x, y) => from.map(({ style, picture }) => ({ style, x: x(picture), y: y(picture) }));
  const paths = economy.charts.map(({ name, title, unit, gap }) => {
    const zero = asGaps || !unit;
    const values = (picture) => (zero ? picture.gaps : picture.levels)[name];
    return chart({ name, title, zero, unit: zero ? `${gap} from the baseline` : unit, lines: lines(comparable, (it) => it.years, values) });
  });

  const { baseline } = economy;
  const first = baseline.years[0];
  const outlines = lines(
    rows.filter((row) => row.economy.label === economy.label && row.picture.people[year]),
    ({ people }) => [0, ...people[first].map((it) => -it), ...[...people[year]].reverse(), 0],
    ({ ages }) => [ages[0], ...ages, ...[...ages].reverse(), ages[0]],
  );
  const pyramid = chart({
    name: "pyramid",
    title: "Population by age",
    unit: `${economy.periods ? "%" : "thousands"}, in ${when(first)} (left) and ${when(year)} (right)`,
    lines: outlines.map((line) => (line.style === "current" ? { ...line, style: "current filled" } : line)),
    pyramid: true,
  });

  const gains = lines(comparable, (it) => it.born, (it) => it.gains).filter((line) => line.x.length);
  const welfare = chart({
    name: "welfare",
    title: economy.periods ? "Welfare gain by period of entry" : "Natives' welfare gain by year of birth",
    unit: `% of consumption${economy.periods ? " and leisure" : ""}`,
    lines: gains.length ? gains : [{ style: "baseline", x: baseline.years, y: baseline.years.map(() => 0) }],
    zero: true,
  });
  byId("charts").replaceChildren(...paths, pyramid, welfare);
  byId("legend").replaceChildren(...rows.map(legendEntry));
  drawTable(economy.charts, comparable, year, when(year));
}

function legendEntry({ style, label, words, buttons = [] }) {
  const key = element("svg", { viewBox: "0 0 28 10", "aria-hidden": "true" }, element("path", { class: "line", d: "M0 5H28" }));
  return element("li", { class: style }, key, element("b", {}, `${label}: `), words, ...buttons);
}

function drawTable(columns, rows, year, when) {
  const heading = ({ title, unit, gap }) => element("th", { scope: "col" }, title, element("small", {}, unit || `${gap} from the baseline`));
  const row = ({ style, label, picture }) => {
    const at = picture.years.indexOf(year);
    const cell = ({ name, unit, gap }) => {
      const [level, change] = [picture.levels[name][at], picture.gaps[name][at]];
      const bracket = unit && change ? [" ", element("small", {}, `(${number(change, 1, true)}${gap === "%" ? "%" : ""})`)] : [];
      return element("td", { "data-variable": name }, unit ? number(level, 1) : number(change, 1, true), ...bracket);
    };
    return element("tr", { class: style }, element("th", { scope: "row" }, label), ...columns.map(cell));
  };
  const headings = element("tr", {}, element("th", { scope: "col" }, `In ${when}`), ...columns.map(heading));
  byId("cases").replaceChildren(element("thead", {}, headings), element("tbody", {}, ...rows.map(row)));
}
