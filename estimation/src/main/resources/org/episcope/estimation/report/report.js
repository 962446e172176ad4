// Fills the page from its data. Only the chosen series is drawn, so hundreds of them open as fast as one.
"use strict";
(() => {
  const PLOTS_AT_FIRST = 18;
  const PAPER_WIDTH = 700; // Between the margins of A4 or Letter, in pixels.
  const report = JSON.parse(document.getElementById("data").textContent);
  const part = id => document.getElementById(id);
  const sentence = text => text.replaceAll("`", "").replace(/^\w+ /, word => (/^(the|in|stopped|from) $/.test(word) ? word[0].toUpperCase() + word.slice(1) : word)) + ".";
  const family = name => name.replace(/\[.*/, "");
  const labels = new Map(report.labels);
  const words = (name, line, band = report.guaranteed ? "guaranteed bounds" : "95% interval") => ({ line, band, unit: report.unit, label: labels.get(family(name)) });
  const format = name => (report.dates.includes(name) ? value => axes.date(Math.round(report.origin + 1 + value * report.unitDays)) : axes.number);
  let plots = [];

  /** Puts some things in a part of the page, and hides its section if there are none. */
  function fill(id, things) {
    part(id).replaceChildren(...things.map(thing => thing.figure ?? thing));
    part(id).closest("section").hidden = !things.length;
    plots.push(...things.filter(thing => thing instanceof Plot));
  }

  function checksOf(series) {
    const items = series.failure ? [element("li", { class: "problem" }, sentence(series.failure))] : [];
    for (const { text, ratio: [ratio] } of series.checks) {
      const compared = ratio === null ? "" : Math.abs(ratio - 1) < 0.05 ? " That is no better and no worse than repeating the last value."
        : ` The model predicts ${Math.round(100 * Math.abs(ratio - 1))}% ${ratio < 1 ? "better" : "worse"} than repeating the last value.`;
      items.push(element("li", {}, sentence(text) + compared));
    }
    if (!report.predicted) items.push(element("li", {}, "This kind of observer makes no predictions to check against the data; a filter does."));
    const notes = (series.notes ?? []).filter(note => !note.startsWith("log-likelihood"));
    return items.concat(series.warnings.map(warning => element("li", { class: "problem" }, sentence(warning))), notes.map(note => element("li", {}, sentence(note))));
  }

  /** Returns the total of each array among some names. Its band is the sum of the ends, which is wider than the truth needs. */
  function totals(names, columns) {
    const arrays = [...new Set(names.filter(name => name.includes("[")).map(family))];
    return arrays.map(name => {
      const members = columns.filter((_, i) => names[i]?.startsWith(name + "["));
      return [name, members[0].map((column, c) => column.map((_, row) => (members.some(member => member[c][row] === null) ? null : members.reduce((sum, member) => sum + member[c][row], 0))))];
    });
  }

  /** Returns the plots of some fans, each after the last rows of its target, and all on one scale. */
  function fanPlots(series, time, fans, title) {
    const past = series.time.length - series.forecast;
    const first = Math.max(0, past - Math.max(12, 3 * time.length));
    const shown = { dated: series.dated, time: series.time.slice(first, past).concat(time), forecast: time.length };
    const beside = fans.map(({ target, levels }) => {
      const output = report.outputs.indexOf(target);
      const before = (output >= 0 ? series.outputs[output] : series.estimates[report.estimates.indexOf(target)])[0].slice(first, past);
      // A fan opens from the last value.
      const joined = (level, line) => level && before.map((value, row) => (line || row === before.length - 1 ? value : null)).concat(level);
      return {
        data: output >= 0 ? before.concat(time.map(() => null)) : undefined,
        line: joined(levels[3], output < 0), lower: joined(levels[0]), upper: joined(levels[6]),
        inner: levels[1] ? [[joined(levels[1]), joined(levels[5])], [joined(levels[2]), joined(levels[4])]] : [],
      };
    });
    return fans.map((fan, k) => new Plot(title(fan), shown, { ...beside[k], beside },
      { ...words(fan.target, "estimate", fan.levels[1] ? "50, 80 and 95% ranges" : undefined), ...(fans.length > 1 && { label: fan.changes.join(", ") || "nothing changed" }) }));
  }

  function showForecast(series, most) {
    const ahead = series.time.length ? answer.outlook(report, series) : null;
    const unchanged = (ahead?.fans ?? []).filter(fan => !fan.changes.length && !fan.isTotal).slice(0, most);
    fill("fans", unchanged.flatMap(fan => fanPlots(series, fan.time ?? ahead.time, [fan], () => fan.target)));
    fill("scenarios", unchanged.map(({ target }) => ahead.fans.filter(fan => fan.target === target)).filter(fans => fans.length > 1)
      .flatMap(fans => fanPlots(series, fans[0].time, fans, fan => `${fan.target}: ${fan.scenario}`)));
  }

  function showParameters(series) {
    const estimated = series.estimated ?? [];
    fill("estimated", estimated.map(parameter => densityFigure(parameter, labels.get(family(parameter.name)) ?? "", format(parameter.name))));
    part("parameters").replaceChildren(...series.parameters.flatMap((value, k) => {
      const name = report.parameters[k];
      const role = report.estimates.includes(name) ? " (initial estimate)" : estimated.some(parameter => parameter.name === name) ? " (estimated)" : "";
      return element("div", {}, element("dt", {}, name + role, element("span", { class: "quiet" }, name.includes("[") ? "" : " " + (labels.get(name) ?? ""))), element("dd", {}, format(name)(value, 6)));
    }));
    const unlisted = series.parameters.length && report.parameters.length - series.parameters.length;
    if (unlisted) part("parameters").append(element("div", { class: "quiet" }, `and ${unlisted} more`));
  }

  function show(series, most = PLOTS_AT_FIRST) {
    plots = [];
    part("name").textContent = series.name;
    part("name").hidden = !series.name;
    fill("answer", answer.summary(report, series));
    part("checks").replaceChildren(...checksOf(series));
    const plotted = list => (series.time.length ? list.slice(0, most) : []);
    const summed = report.guaranteed ? "guaranteed bounds" : "sum of the 95% intervals";
    const middle = report.guaranteed ? "middle" : "estimate";
    const partialFrom = answer.partialFrom(report, series);
    const estimatePlot = (i, mark) => new Plot(report.estimates[i], series, { line: series.estimates[i][0], lower: series.estimates[i][1], upper: series.estimates[i][2], mark, partialFrom }, words(report.estimates[i], middle));
    const [growth, , infections] = answer.headlinePositions(report);
    const rts = answer.rtPositions(report).concat([growth, infections].filter(i => i >= 0));
    const rt = plotted(rts).map(i => estimatePlot(i, i === growth || i === infections ? undefined : 1));
    const outputs = plotted(series.outputs).map(([data, line, lower, upper], j) =>
      new Plot(report.outputs[j], series, { data, line, lower, upper, suspects: series.suspects[j], badReports: series.badReports[j], censored: series.censored[j] }, words(report.outputs[j], "predicted")))
      .filter((_, j) => !report.optional[j] || series.outputs[j][0].some(value => value !== null));
    const estimates = plotted(series.estimates.map((_, i) => i).filter(i => !rts.includes(i))).map(i => estimatePlot(i));
    const counts = series.time.length ? totals(report.outputs.map((name, j) => (report.counts[j] ? name : "")), series.outputs) : [];
    const states = series.time.length ? totals(report.states, series.estimates) : [];
    fill("rt", rt);
    fill("outputs", counts.map(([name, [data, line, lower, upper]]) => new Plot(name + ", in all", series, { data, line, lower, upper }, words(name, "predicted", summed))).concat(outputs));
    showForecast(series, most);
    fill("inputs", plotted(series.inputs ?? []).map(({ name, values }) => new Plot(name, series, { line: values }, words(name, "given"))));
    fill("scores", answer.scores(series.scores ?? [], "Past forecasts"));
    fill("estimates", states.map(([name, [line, lower, upper]]) => new Plot(name + ", in all", series, { line, lower, upper }, words(name, middle, summed))).concat(estimates));
    part("method").textContent = (series.smoothed ? "Smoothed: each estimate uses the later rows too." : "Each estimate uses the rows up to its own time.")
      + (series.estimated?.length ? " The parameters were estimated from all rows." : "");
    const [shown, total] = [rt.length + outputs.length + estimates.length, series.outputs.length + series.estimates.length];
    part("partial").hidden = shown === 0 || shown === total;
    part("shown").textContent = `Only ${shown} of the ${total} plots are shown.`;
    part("more").onclick = () => show(series, Infinity);
    showParameters(series);
    draw();
  }

  /** Draws to fit the screen, or a page of the width given, so that labels print at one size from any screen. */
  function draw(page) {
    plots.forEach(plot => plot.draw(page && (plot.figure.parentElement.classList.contains("wide") ? page : page / 2)));
    part("diagram").replaceChildren(diagram(report.states, report.flows, page ?? part("diagram").clientWidth));
  }

  document.title = part("title").textContent = `${report.model}: estimates from ${report.source}`;
  part("subtitle").textContent = `By Episcope, with observer ${report.observer}, of kind ${report.kind}.`
    + (report.combined.length > 1 ? ` The forecast combines ${report.combined.join(" and ")}; all else is from the first.` : "");
  part("assumptions").append(...report.assumptions.map(([line, comment]) => element("li", {}, element("code", {}, line), element("span", { class: "quiet" }, " " + comment))));
  if (!report.predicted) part("reported").textContent = "Data";
  if (report.series.length > 1) offerChoice(report, show);
  if (report.series.length) show(report.series[0]);
  addEventListener("beforeprint", () => draw(PAPER_WIDTH));
  addEventListener("afterprint", () => draw());
  let drawnWidth = document.body.clientWidth;
  new ResizeObserver(() => {
    if (drawnWidth !== (drawnWidth = document.body.clientWidth)) draw();
  }).observe(document.body);
})();
