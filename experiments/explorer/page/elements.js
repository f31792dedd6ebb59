// Builds the page's elements. Text only ever enters as a text node, so a user's names stay text.

const SVG_TAGS = new Set(["svg", "path", "text"]);

export function element(tag, attributes = {}, ...children) {
  const node = SVG_TAGS.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const byId = (id) => document.getElementById(id);

export function number(value, decimals, signed = false) {
  if (!Number.isFinite(value)) return "";
  const size = Math.abs(value).toFixed(decimals);
  return (Number(size) === 0 ? "" : value < 0 ? "\u2212" : signed ? "+" : "") + size;
}
