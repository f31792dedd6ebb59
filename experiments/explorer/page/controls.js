// The sliders and menus of one economy. Settings hold only those that are away from their defaults.

import { byId, element } from "./elements.js";

export function buildControls(controls, onMove) {
  byId("levers").replaceChildren(
    ...controls.map(({ name, label, options, low, high, step, default: usual }) => {
      const oninput = ({ target }) => onMove(name, target.value === String(usual) ? undefined : target.value);
      const parts = options
        ? [element("select", { id: name, oninput }, ...Object.entries(options).map(([value, text]) => element("option", { value }, text)))]
        : [
            element("span", { id: `${name}-value`, "aria-hidden": "true" }),
            element("input", { id: name, type: "range", min: low, max: high, step, oninput, "aria-describedby": `${name}-level` }),
            element("small", { id: `${name}-level` }),
          ];
      return element("div", { class: "control" }, element("label", { for: name }, label), ...parts);
    }),
  );
}

export function showSettings(controls, settings) {
  for (const { name, options, unit, signed, default: usual } of controls) {
    const value = settings[name] ?? usual;
    byId(name).value = value;
    if (options) continue;
    const units = Math.abs(value) === 1 && !unit.startsWith("per ") ? unit.replace("s", "") : unit;
    const text = `${signed && value > 0 ? "+" : ""}${value}${unit === "%" ? "" : " "}${units}`.replace("-", "\u2212").trim();
    byId(`${name}-value`).textContent = text;
    byId(name).setAttribute("aria-valuetext", text);
  }
}

export function showLevels(levels) {
  for (const [name, text] of Object.entries(levels)) byId(`${name}-level`).textContent = text;
}
