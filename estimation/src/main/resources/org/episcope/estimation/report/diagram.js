// The compartments in rows, with an arrow for each flow. An array is drawn as one box.
"use strict";
function diagram(states, flows, available) {
  const family = name => name.replace(/\[.*/, "");
  const boxes = [...new Set(states.map(family))];
  const boxOf = state => (state < 0 ? -1 : boxes.indexOf(family(states[state])));
  if (boxes.length > 40) return element("p", { class: "quiet" }, `With ${boxes.length} kinds of compartment, the model is too large to draw.`);
  const arrows = new Map();
  for (const [name, source, target] of flows) {
    const key = `${boxOf(source)} ${boxOf(target)}`;
    if (!arrows.has(key)) arrows.set(key, { from: boxOf(source), to: boxOf(target), names: new Set() });
    if (name) arrows.get(key).names.add(family(name));
  }
  const titles = boxes.map(name => (states.includes(name) ? name : name + "[ ]"));
  const half = Math.max(22, 4.6 * Math.max(...titles.map(title => title.length)) + 8);
  const pitch = 2 * half + 76;
  const perRow = Math.min(boxes.length, Math.max(3, Math.floor(1.25 * available / pitch)));
  // Rows run back and forth, so that a chain of compartments stays joined at the turn.
  const centre = box => {
    const row = Math.floor(box / perRow);
    return [pitch * ((row % 2 ? perRow - 1 - box % perRow : box % perRow) + 0.5), 90 + 150 * row];
  };
  const [width, height] = [pitch * perRow + 20, 150 * Math.ceil(boxes.length / perRow) + 10];
  const svg = element("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The compartments and their flows", style: `max-width:${width}px` },
    element("marker", { id: "tip", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" }, element("path", { class: "tip", d: "M0 0L8 4L0 8z" })));

  /** Returns an arrow's path, and its label's place and alignment. */
  function route({ from, to }) {
    const [x, y] = centre(from < 0 ? to : from);
    if (from < 0) return [`M${x - 12} ${y - 55}v37`, x - 17, y - 42, "end"];
    if (to < 0) return [`M${x - 12} ${y + 18}v32`, x - 12, y + 63, "middle"];
    if (from === to) return [`M${x + 4} ${y - 18}c-8 -34 24 -34 14 0`, x + 24, y - 34, "start"];
    const [toX, toY] = centre(to);
    if (toY !== y) {
      const [down, shift] = toY > y ? [1, 12] : [-1, 20];
      return [`M${x + shift} ${y + 18 * down}L${toX + shift} ${toY - 18 * down}`, (x + toX) / 2 + shift + 5, (y + toY) / 2 - 8 * down + 12, "start"];
    }
    const way = Math.sign(toX - x);
    if (to === from + 1) return [`M${x + way * half} ${y}H${toX - way * half}`, (x + toX) / 2, y - 6, "middle"];
    const rise = Math.min(70, 30 + 12 * Math.abs(to - from));
    return [`M${x + 8} ${y - 18}C${x + 8} ${y - 18 - rise} ${toX + 8} ${y - 18 - rise} ${toX + 8} ${y - 18}`, (x + toX) / 2 + 8, y - 23 - 0.75 * rise, "middle"];
  }

  for (const arrow of arrows.values()) {
    const [d, x, y, anchor] = route(arrow);
    svg.append(element("path", { class: "arrow", d, "marker-end": "url(#tip)" }), element("text", { x, y, "text-anchor": anchor }, [...arrow.names].join(", ")));
  }
  titles.forEach((title, box) => {
    const [x, y] = centre(box);
    svg.append(element("rect", { class: "box", x: x - half, y: y - 18, width: 2 * half, height: 36, rx: 6 }), element("text", { class: "state", x, y: y + 5, "text-anchor": "middle" }, title));
  });
  const joined = new Set([...arrows.values()].flatMap(arrow => [arrow.from, arrow.to]));
  return element("div", {}, svg, element("p", { class: "quiet" }, boxes.every((_, box) => joined.has(box)) ? "" : "A box without arrows follows an equation of its own."));
}
