// Scales, ticks and labels. Dates are days from 1970 in UTC, so the reader's time zone changes nothing.
"use strict";
const axes = (() => {
  const DAY = 864e5;
  const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

  function number(value, digits = 4) {
    if (value === null) return "none";
    const size = Math.abs(value);
    if (size !== 0 && (size < 1e-3 || size >= 1e10)) return Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
    return (size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))).toLocaleString("en-US", { maximumFractionDigits: 12 });
  }

  function date(day) {
    return new Date(Math.round(day * DAY)).toISOString().slice(0, day % 1 ? 16 : 10).replace("T", " ");
  }

  function evenTicks(low, high, most) {
    const rough = (high - low) / most;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: count }, (_, k) => (first + k) * step).map(at => ({ at, label: number(at, 9) }));
  }

  function dateTicks(low, high, most) {
    const rough = (high - low) / most;
    const ticks = [];
    if (rough <= 14) {
      const step = [1 / 24, 1 / 4, 1, 2, 7, 14].find(days => days >= rough);
      for (let at = Math.ceil(low / step) * step; at <= high; at += step) {
        const day = new Date(Math.round(at * DAY));
        const year = ticks.length ? "" : " " + day.getUTCFullYear();
        ticks.push({ at, label: day.getUTCHours() ? day.toISOString().slice(11, 16) : `${day.getUTCDate()} ${MONTHS[day.getUTCMonth()]}${year}` });
      }
      return ticks;
    }
    const step = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200].find(months => months * 30.4 >= rough) ?? 12000;
    for (let month = Math.floor(new Date(low * DAY).getUTCFullYear() * 12 / step) * step; ; month += step) {
      const year = Math.floor(month / 12);
      const at = Date.UTC(year, month % 12, 1) / DAY;
      if (!(at <= high)) return ticks;
      if (at >= low) ticks.push({ at, label: step >= 12 ? String(year) : `${MONTHS[month % 12]} ${year}` });
    }
  }

  function extent(values) {
    return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
  }

  /** A band may be far wider than its line, as at the end of a forecast; it is then cut off so that the line stays legible. */
  function vertical(central, ends, logarithmic) {
    const shown = values => values.filter(value => value !== null && (!logarithmic || value > 0));
    const scale = logarithmic ? Math.log10 : value => value;
    let [low, high] = extent(shown(central.concat(ends)).map(scale));
    const [innerLow, innerHigh] = extent(shown(central).map(scale));
    if (!(low <= high)) [low, high] = [0, 1];
    if (innerLow <= innerHigh) {
      const room = logarithmic ? 1.5 : 3 * Math.max(innerHigh - innerLow, Math.abs(innerHigh), Math.abs(innerLow));
      if (room > 0) [low, high] = [Math.max(low, innerLow - room), Math.min(high, innerHigh + room)];
    }
    const pad = Math.max(0.04 * (high - low), 1e-4 * Math.abs(high)) || 1;
    [low, high] = [!logarithmic && low >= 0 ? Math.max(0, low - pad) : low - pad, high + pad];
    const place = value => Math.max(0, Math.min(1, logarithmic && value <= 0 ? 0 : (scale(value) - low) / (high - low)));
    if (!logarithmic || high - low < 1.5) {
      return { place, ticks: logarithmic ? evenTicks(10 ** low, 10 ** high, 5) : evenTicks(low, high, 5) };
    }
    const decades = evenTicks(low, high, Math.min(6, high - low)).map(tick => Number("1e" + Math.round(tick.at)));
    return { place, ticks: decades.map(at => ({ at, label: number(at) })) };
  }

  /** Values span decades when the largest is 100 times the smallest tenth of the positive ones, and none is negative. */
  function spansDecades(values) {
    const positive = values.filter(value => value > 0).sort((a, b) => a - b);
    return !values.some(value => value < 0) && positive.at(-1) >= 100 * positive[Math.floor(positive.length / 10)];
  }

  return { number, date, evenTicks, dateTicks, vertical, spansDecades };
})();
