// Fills the page from its data. Only the chosen series is drawn, so hundreds of them open as fast as one.
"use strict";
(() => {
  const PLOTS_AT_FIRST = 18;
  const PAPER_WIDTH = 700; // Between the margins of A4 or Letter, in pixels.
  const report = JSON.parse(document.getElementById("data").textContent);
  const part = id => document.getElementById(id);
  const sentence = text => text.replaceAll("`", "").replace(/^\w+ /, word => (/^(the|in|stopped) $/.test(word) ? word[0].toUpperCase() + word.slice(1) : word)) + ".";
  const band = report.guaranteed ? "guaranteed bounds" : "95% band";
  let plots = [];

  function verdict(series) {
    if (series.failure) return "failed";
    if (series.checks.some(check => !check.fits)) return "does not fit";
    return series.warnings.length ? "has warnings" : series.checks.length ? "fits" : "ran";
  }

  function checksOf(series) {
    const items = series.failure ? [element("li", { class: "problem" }, sentence(series.failure))] : [];
    for (const { text, fits, ratio: [ratio] } of series.checks) {
      const compared = ratio === null ? "" : Math.abs(ratio - 1) < 0.05 ? " That is no better and no worse than repeating the last value."
        : ` The model predicts ${Math.round(100 * Math.abs(ratio - 1))}% ${ratio < 1 ? "better" : "worse"} than repeating the last value.`;
      items.push(element("li", fits ? {} : { class: "problem" }, sentence(text) + compared));
    }
    if (!report.predicted) items.push(element("li", {}, "This kind of observer makes no predictions to check against the data; a filter does."));
    return items.concat(series.warnings.map(warning => element("li", { class: "problem" }, sentence(warning))));
  }

  function show(series, most = PLOTS_AT_FIRST) {
    part("name").textContent = series.name;
    part("name").hidden = !series.name;
    part("checks").replaceChildren(...checksOf(series));
    const plotted = list => (series.time.length ? list.slice(0, most) : []);
    const outputs = plotted(series.outputs).map(([data, line, lower, upper], j) =>
      new Plot(report.outputs[j], series, { data, line, lower, upper, suspects: series.suspects[j] }, { line: "predicted", band, unit: report.unit }));
    const estimates = plotted(series.estimates).map(([line, lower, upper], i) =>
      new Plot(report.estimates[i], series, { line, lower, upper }, { line: report.guaranteed ? "middle" : "estimate", band, unit: report.unit }));
    part("outputs").replaceChildren(...outputs.map(plot => plot.figure));
    part("estimates").replaceChildren(...estimates.map(plot => plot.figure));
    part("method").textContent = series.smoothed ? "Smoothed: each estimate uses the later rows too." : "Each estimate uses the rows up to its own time.";
    const [shown, total] = [outputs.length + estimates.length, series.outputs.length + series.estimates.length];
    part("partial").hidden = shown === 0 || shown === total;
    part("shown").textContent = `Only ${shown} of the ${total} plots are shown.`;
    part("more").onclick = () => show(series, Infinity);
    part("parameters").replaceChildren(...series.parameters.map((value, k) => element("div", {},
      element("dt", {}, report.parameters[k] + (report.estimates.includes(report.parameters[k]) ? " (first guess)" : "")), element("dd", {}, axes.number(value, 6)))));
    const unlisted = series.parameters.length && report.parameters.length - series.parameters.length;
    if (unlisted) part("parameters").append(element("div", { class: "quiet" }, `and ${unlisted} more`));
    plots = outputs.concat(estimates);
    draw();
  }

  /** Draws to fit the screen, or a page of the width given, so that labels print at one size from any screen. */
  function draw(page) {
    plots.forEach(plot => plot.draw(page && (part("outputs").contains(plot.figure) ? page : page / 2)));
    part("diagram").replaceChildren(diagram(report.states, report.flows, page ?? part("diagram").clientWidth));
  }

  function offerChoice() {
    const rows = report.series.map(series => {
      const sum = key => series.checks.reduce((total, check) => total + check[key], 0);
      const choose = element("button", { type: "button" }, series.name || "(no name)");
      const isBad = ["failed", "does not fit"].includes(verdict(series));
      const row = element("tr", {}, element("td", {}, choose), element("td", { class: "number" }, sum("rows") ? Math.round(100 * sum("inside") / sum("rows")) + "%" : ""),
        element("td", isBad ? { class: "problem" } : {}, verdict(series)));
      choose.onclick = () => {
        rows.forEach(other => other.classList.toggle("chosen", other === row));
        show(series);
      };
      return row;
    });
    rows.forEach(row => part("list").append(row));
    rows[0].classList.add("chosen");
    part("search").oninput = event => rows.forEach(row => (row.hidden = !row.textContent.toLowerCase().includes(event.target.value.toLowerCase())));
    const count = word => report.series.filter(series => verdict(series) === word).length;
    part("overview").textContent = `${rows.length} series: ${count("failed")} failed, and the model does not fit ${count("does not fit")}`;
    part("chooser").hidden = false;
  }

  document.title = part("title").textContent = `${report.model}: estimates from ${report.source}`;
  part("subtitle").textContent = `By Episcope, with observer ${report.observer}, of kind ${report.kind}.`;
  if (!report.predicted) part("reported").textContent = "Data";
  if (report.series.length > 1) offerChoice();
  if (report.series.length) show(report.series[0]);
  addEventListener("beforeprint", () => draw(PAPER_WIDTH));
  addEventListener("afterprint", () => draw());
  let drawnWidth = document.body.clientWidth;
  new ResizeObserver(() => {
    if (drawnWidth !== (drawnWidth = document.body.clientWidth)) draw();
  }).observe(document.body);
})();
