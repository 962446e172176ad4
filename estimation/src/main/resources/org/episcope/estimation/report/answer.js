// What a series comes to: its latest Rt, whether its cases are rising, its forecast, and how past forecasts did.
"use strict";
const answer = (() => {
  const Z = 1.96;
  const FAN = [-Z, -1.2816, -0.6745, 0, 0.6745, 1.2816, Z];
  const percent = share => (share > 0.99 ? "over 99%" : share < 0.01 ? "under 1%" : Math.round(100 * share) + "%");

  /** Is within 0.0002 of the normal distribution function (Page 1977). */
  const normalBelow = z => 1 / (1 + Math.exp(-1.5976 * z - 0.070566 * z ** 3));

  /** Returns the positions of the estimates that are named as a reproduction number is. */
  const rtPositions = report => report.estimates.flatMap((name, i) => (/^R_?(t|e|eff)(\[|$)/i.test(name) && !report.states.includes(name) ? [i] : []));

  const when = (report, series, time) => (series.dated ? axes.date(time) : `${report.unit} ${axes.number(time, 8)}`);

  /** Treats an interval as normal on each side of its median, on a log scale. */
  function latestRt(report, series) {
    const position = rtPositions(report).find(i => !report.estimates[i].includes("["));
    const row = series.time.length - series.forecast - 1;
    const [value, low, high] = (series.estimates[position] ?? []).map(column => column[row]);
    if (value == null) return null;
    if (low == null || high == null) return { value, chance: null };
    const spread = Math.abs(Math.log((value > 1 ? Math.max(low, value / 1e3) : high) / value)) / Z;
    const chance = report.guaranteed ? null : spread > 0 ? normalBelow(Math.log(value) / spread) : Number(value > 1);
    return { value, low, high, chance };
  }

  /** Compares the last values of the first count with as many before them: a week's worth, or two rows. Suspects are left out. */
  function change(report, series) {
    const output = Math.max(0, report.counts.indexOf(true));
    const past = series.time.length - series.forecast;
    const rows = (series.outputs[output]?.[0] ?? []).slice(0, past).flatMap((value, row) => (value === null ? [] : [row]));
    const days = (series.time[rows.at(-1)] - series.time[rows.at(-2)]) * (series.dated ? 1 : report.unitDays);
    const span = days === 1 && rows.length >= 14 ? 7 : 2;
    if (!rows.length) return null;
    // A count that is still incomplete stands at the middle of its expected range.
    const expected = new Map((series.censored[output] ?? []).map(([row, low, high]) => [row, Math.sqrt(low * high)]));
    const value = row => expected.get(row) ?? series.outputs[output][0][row];
    const mean = some => {
      const kept = some.filter(row => !series.suspects[output].includes(row));
      return kept.reduce((sum, row) => sum + value(row), 0) / kept.length;
    };
    const ratio = mean(rows.slice(-span)) / mean(rows.slice(-2 * span, -span));
    return { name: report.outputs[output], last: value(rows.at(-1)), span, ratio: rows.length >= 2 * span && Number.isFinite(ratio) && ratio >= 0 ? ratio : null };
  }

  /** Returns the median and the interval of an estimate in the last row of data, or nothing. */
  function latest(report, series, position) {
    const cells = (series.estimates[position] ?? []).map(column => column[series.time.length - series.forecast - 1]);
    return cells[0] == null ? null : cells;
  }

  /** Returns the positions of the derived values that are named as a growth rate, a doubling time and infections are; -1 for none. */
  const headlinePositions = report => [/^growth(_rate)?$/i, /^doubling(_time)?$/i, /^(\w+_)?infections$/i]
    .map(pattern => report.estimates.findIndex(name => pattern.test(name) && report.derived.includes(name)));

  /** Returns the time after which most infections have not been reported yet, by the model's longest delay; null without one. */
  function partialFrom(report, series) {
    const means = report.delays.map(mean => series.parameters[report.parameters.indexOf(mean)] ?? Number(mean)).filter(mean => mean > 0);
    if (!means.length || !series.time.length) return null;
    return series.time[series.time.length - series.forecast - 1] - Math.max(...means) * (series.dated ? report.unitDays : 1);
  }

  function growthCards(report, series, card) {
    const [growth, doubling, infections] = headlinePositions(report).map(position => latest(report, series, position));
    const interval = ([, low, high], format) => (low == null || high == null ? "" : `95% interval ${format(low)} to ${format(high)}`);
    const signed = rate => `${rate > 0 ? "+" : ""}${(100 * rate).toFixed(1)}%`;
    const cards = [];
    if (growth && !series.hasFewCases) cards.push(card(`Growth a ${report.unit}`, signed(growth[0]), interval(growth, signed)));
    if (doubling && !series.hasFewCases) {
      const ends = doubling.slice(1).filter(end => end != null).map(Math.abs).sort((a, b) => a - b).map(end => axes.number(end, 2));
      const detail = ends.length === 1 ? `at least ${ends[0]}; it may be ${doubling[0] > 0 ? "halving" : "doubling"} instead` : ends.length ? `95% interval ${ends.join(" to ")}` : "";
      cards.push(card(doubling[0] > 0 ? "Doubling time" : "Halving time", `${axes.number(Math.abs(doubling[0]), 2)} ${report.unit}s`, detail));
    }
    if (infections) cards.push(card(`Infections a ${report.unit}`, axes.number(infections[0], 3), interval(infections, value => axes.number(value, 3))));
    return cards;
  }

  function trend(report, series) {
    if (series.hasFewCases) return "too few cases";
    const chance = latestRt(report, series)?.chance;
    if (chance != null) return chance >= 0.9 ? "rising" : chance >= 0.7 ? "probably rising" : chance > 0.3 ? "no clear trend" : chance > 0.1 ? "probably falling" : "falling";
    const ratio = change(report, series)?.ratio;
    return ratio == null ? "" : ratio > 1.15 ? "rising" : ratio < 1 / 1.15 ? "falling" : "no clear trend";
  }

  /** Returns the forecast as fans, also where a run has only its rows ahead, each with one band. */
  function outlook(report, series) {
    if (series.outlook || !series.forecast) return series.outlook;
    const ahead = column => column?.slice(-series.forecast);
    const level = (line, end, z) => line.map((middle, k) => (middle === null || end?.[k] == null ? null
      : middle >= 0 && end[k] >= 0 ? (middle + 1) * ((end[k] + 1) / (middle + 1)) ** (Math.abs(z) / Z) - 1 : middle + (end[k] - middle) * Math.abs(z) / Z));
    return {
      time: ahead(series.time),
      fans: series.outputs.map(([, line, lower, upper], j) => ({
        scenario: "unchanged", changes: [], target: report.outputs[j], peak: "",
        levels: FAN.map(z => (z === 0 ? ahead(line) : Math.abs(z) === Z ? ahead(z < 0 ? lower : upper) : report.predicted && level(ahead(line), ahead(z < 0 ? lower : upper), z)) || null),
      })),
    };
  }

  function table(heads, rows) {
    const row = (tag, cells) => element("tr", {}, ...cells.map((cell, c) => element(tag, c ? { class: "number" } : {}, cell)));
    return element("div", { class: "sheet" }, element("table", {}, element("thead", {}, row("th", heads)), element("tbody", {}, ...rows.map(cells => row("td", cells)))));
  }

  function forecastTable(report, series, time, fan) {
    const [low, , lowHalf, middle, highHalf, , high] = fan.levels;
    const isOfPeople = report.counts[report.outputs.indexOf(fan.target)] && report.predicted && high.every(Number.isInteger);
    const number = value => axes.number(isOfPeople && value !== null ? Math.round(value) : value, 3);
    const ranges = [[lowHalf, highHalf, "50% range"], [low, high, report.guaranteed ? "guaranteed bounds" : "95% range"]].filter(([ends]) => ends);
    const stride = Math.ceil(time.length / 14);
    return table([`Forecast of ${fan.target}`, "expected", ...ranges.map(range => range[2])], time.flatMap((at, k) => ((time.length - 1 - k) % stride ? []
      : [[when(report, series, at), number(middle[k]), ...ranges.map(([from, to]) => `${number(from[k])} to ${number(to[k])}`)]])));
  }

  /** Returns a table for each count, with a row for each scenario: its sum over the horizon, and what it averts. */
  function totals(report, series, fans) {
    const figure = fan => (fan ? `${axes.number(fan.levels[3][0], 3)} (${axes.number(fan.levels[0][0], 3)} to ${axes.number(fan.levels[6][0], 3)})` : "");
    return fans.filter(fan => fan.isTotal && !fan.changes.length).slice(0, 3).map(({ target, time }) => {
      const name = target.replace(/_total$/, "");
      const all = fans.filter(fan => fan.isTotal && fan.target === target);
      const averted = ({ scenario }) => figure(fans.find(fan => fan.isTotal && fan.scenario === scenario && fan.target === name + "_averted"));
      return table(["Scenario", `${name} until ${when(report, series, time[0])} (95% range)`, ...(all.length > 1 ? ["averted"] : [])],
        all.map(fan => [fan.scenario, figure(fan), ...(all.length > 1 ? [averted(fan)] : [])]));
    });
  }

  function summary(report, series) {
    if (!series.time.length) return [];
    const card = (title, figure, detail) => element("div", { class: "card" }, element("div", { class: "quiet" }, title), element("div", { class: "figure" }, figure), element("div", {}, detail));
    const last = when(report, series, series.time[Math.max(0, series.time.length - series.forecast - 1)]);
    const [rt, recent, ahead] = [latestRt(report, series), change(report, series), outlook(report, series)];
    const cards = [];
    if (rt) cards.push(card(`Rt at ${last}`, rt.value.toFixed(2), rt.low == null ? "" : `${report.guaranteed ? "guaranteed bounds" : "95% interval"} ${rt.low.toFixed(2)} to ${rt.high.toFixed(2)}`));
    if (rt?.chance != null && !series.hasFewCases) cards.push(card("Chance that Rt is above 1", percent(rt.chance), "above 1, an outbreak grows"));
    cards.push(...growthCards(report, series, card));
    if (series.hasFewCases) {
      cards.push(card("Trend", trend(report, series), "the reports are too few to move the prior"));
    } else if (trend(report, series)) {
      const moved = recent?.ratio == null ? "" : `${recent.name}: the last ${recent.span} values are ${Math.round(100 * Math.abs(recent.ratio - 1))}% ${recent.ratio < 1 ? "below" : "above"} the ${recent.span} before`;
      cards.push(card(rt?.chance != null ? "Trend, by Rt" : "Trend, by the reports", trend(report, series), moved));
    }
    const first = ahead?.fans.find(fan => fan.target === recent?.name)?.levels[3];
    if (first?.[0] != null && recent.last > 0) {
      const factor = first[0] / recent.last;
      cards.push(card("Next, by the forecast", factor > 1.15 ? "higher" : factor < 1 / 1.15 ? "lower" : "about level", `${recent.name}: ${axes.number(first[0], 3)} after ${axes.number(recent.last, 3)}`));
    }
    const unchanged = (ahead?.fans ?? []).filter(fan => !fan.changes.length && !fan.isTotal).slice(0, 3);
    const partial = rt ? partialFrom(report, series) : null;
    const caution = partial === null ? "" : element("p", { class: "quiet" }, `Estimates after ${when(report, series, Math.round(partial))} rest on partial data, since most infections of those days are not reported yet. They are shaded in the plots.`);
    return [element("div", { class: "cards" }, ...cards), caution, ...totals(report, series, ahead?.fans ?? []), ...unchanged.flatMap(fan => [forecastTable(report, series, fan.time ?? ahead.time, fan), fan.peak ? element("p", {}, `Within the horizon, ${fan.target} is ${fan.peak}.`) : ""])];
  }

  function scores(list, title) {
    if (!list.length) return [];
    return [table([title, "forecasts", "score over a flat line's", "inside 50%", "inside 95%"], list.map(({ target, horizon, forecasts, values: [, relative, half, most] }) =>
      [`${target}, ${horizon ? horizon + " ahead" : "all horizons"}`, axes.number(forecasts), relative?.toFixed(2) ?? "", Math.round(100 * half) + "%", Math.round(100 * most) + "%"])),
    element("p", { class: "quiet" }, "The score is the weighted interval score. Under 1, the forecasts beat a flat line from the last value.")];
  }

  return { rtPositions, headlinePositions, partialFrom, latestRt, change, trend, outlook, summary, scores, percent };
})();
