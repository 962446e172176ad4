// A parameter's prior and posterior, each given by evenly spaced quantiles.
"use strict";

function densityFigure({ name, prior, posterior }, label, format) {
  const [width, height, bins] = [260, 110, 14];
  const at = (quantiles, level) => (quantiles[Math.round(level * quantiles.length) - 1] + quantiles[Math.round(level * quantiles.length)]) / 2;
  const reach = [posterior[0], posterior.at(-1), ...(prior ? [at(prior, 0.02), at(prior, 0.98)] : [])];
  const [least, most] = [Math.min(...reach), Math.max(...reach)];
  const logarithmic = least > 0 && most > 8 * least;
  const scale = logarithmic ? Math.log : value => value;
  const place = value => (most > least ? (scale(value) - scale(least)) / (scale(most) - scale(least)) : 0.5);
  const svg = element("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `The prior and the posterior of ${name}` });

  // Between two quantiles lies a known share, so the density there is that share over their distance.
  for (const [kind, quantiles] of [["prior", prior], ["posterior", posterior]].filter(([, quantiles]) => quantiles)) {
    const edges = Array.from({ length: bins + 1 }, (_, k) => place(quantiles[Math.round(k * (quantiles.length - 1) / bins)]));
    const heights = edges.slice(2).map((edge, k) => 1 / Math.max(edge - edges[k], 0.002));
    const x = share => (6 + (width - 12) * Math.max(0, Math.min(1, share))).toFixed(1);
    const tallest = Math.max(...heights) / (kind === "prior" ? 0.55 : 1);
    const points = heights.map((size, k) => `${x(edges[k + 1])} ${(height - 18 - (height - 24) * size / tallest).toFixed(1)}`);
    svg.append(element("path", { class: kind, d: `M${x(edges[0])} ${height - 18}L${points.join("L")}L${x(edges.at(-1))} ${height - 18}z` }));
  }
  svg.append(element("text", { x: 4, y: height - 3 }, format(least, 2)), element("text", { x: width - 4, y: height - 3, "text-anchor": "end" }, format(most, 2)),
    element("text", { x: width / 2, y: height - 3, "text-anchor": "middle" }, logarithmic ? "log scale" : ""));
  const range = quantiles => `${format(at(quantiles, 0.5), 3)} (${format(at(quantiles, 0.025), 3)} to ${format(at(quantiles, 0.975), 3)})`;
  return element("div", { class: "density" }, element("strong", {}, name), element("div", { class: "label" }, label), svg,
    element("div", {}, "posterior " + range(posterior)), element("div", { class: "quiet" }, prior ? "prior, in grey, " + range(prior) : "from the draws that were given"));
}
