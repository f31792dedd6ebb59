// One line chart in SVG. A line is { style, x, y }, where the style is a class that gives its colour and dashes.

import { element, number } from "./elements.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [340, 170, 36, 14, 8, 20];

// About `count` round values within the range of the data, and the function that places a value between two edges.
function axis(values, count, from, to) {
  const finite = values.filter(Number.isFinite);
  let [low, high] = [Math.min(...finite), Math.max(...finite)];
  if (!(high > low)) [low, high] = finite.length ? [low - 1, high + 1] : [-1, 1];
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((it) => it * power >= rough);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) ticks.push(n * step);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return { ticks, decimals, place: (value) => (from + ((value - low) / (high - low)) * (to - from)).toFixed(1) };
}

function path(line, across, up) {
  const isDrawn = (at) => Number.isFinite(line.y[at]);
  const points = line.x.map((x, at) => (isDrawn(at) ? `${isDrawn(at - 1) ? "L" : "M"}${across(x)} ${up(line.y[at])}` : ""));
  return element("path", { class: `line ${line.style}`, d: points.join("") });
}

// A `pyramid` has a mirrored horizontal axis. With `zero`, the vertical axis includes zero.
export function chart({ name, title, unit, lines, zero = false, pyramid = false }) {
  const xs = lines.flatMap((line) => line.x);
  const ys = [...lines.flatMap((line) => line.y), ...(zero ? [0] : [])];
  const across = axis(pyramid ? xs.flatMap((x) => [x, -x]) : xs, 6, LEFT, WIDTH - RIGHT);
  const up = axis(ys, 6, HEIGHT - BOTTOM, TOP);
  const level = (y) => `M${LEFT} ${up.place(y)}H${WIDTH - RIGHT}`;
  const label = (x, y, anchor, text) => element("text", { x, y, dy: "0.35em", "text-anchor": anchor }, text);
  const svg = element(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${title}, ${unit}` },
    element("path", { class: "grid", d: up.ticks.map(level).join("") }),
    element("path", { class: "zero", d: pyramid ? `M${across.place(0)} ${TOP}V${HEIGHT - BOTTOM}` : zero ? level(0) : "" }),
    ...up.ticks.map((y) => label(LEFT - 5, up.place(y), "end", number(y, up.decimals))),
    ...across.ticks.map((x) => label(across.place(x), HEIGHT - 8, "middle", number(pyramid ? Math.abs(x) : x, across.decimals))),
    ...lines.map((line) => path(line, across.place, up.place)),
  );
  const readout = element("div", { class: "readout", hidden: "" });
  if (!pyramid) {
    svg.onpointerleave = () => (readout.hidden = true);
    svg.onpointermove = (event) => {
      const box = svg.getBoundingClientRect();
      const distance = (x) => Math.abs(across.place(x) - ((event.clientX - box.left) / box.width) * WIDTH);
      const nearest = xs.reduce((best, x) => (distance(x) < distance(best) ? x : best));
      const values = lines.map((line) => element("b", { class: line.style }, number(line.y[line.x.indexOf(nearest)], 2)));
      readout.replaceChildren(String(nearest), ...values);
      readout.hidden = false;
    };
  }
  const caption = element("figcaption", {}, element("b", {}, title), element("small", {}, unit));
  return element("figure", { "data-testid": `chart-${name}` }, caption, svg, readout);
}
