// The time charts. Each legend shows the latest values, or those under the pointer.

import { element } from "./tables.js";
import { bytes, clock, compact, micros, percent, perSecond } from "./units.js";

const HEIGHT = 165;
const FONT = "11px system-ui, sans-serif";
const BINARY_STEPS = Array.from({ length: 50 }, (_, power) => 2 ** power);
const WHOLE_STEPS = Array.from({ length: 12 }, (_, power) => [1, 2, 5].map((step) => step * 10 ** power)).flat();
const LEAST_SECONDS = 20;
const TIME_STEPS = [5, 10, 15, 30, 60, 120, 300, 600];

// A limit further above the reserved bytes than this would flatten the other lines, so only the legend gives it.
const LIMIT_HEADROOM = 8;

const line = (label, color, read, filled = true) => ({ label, color, read, filled });

const CHARTS = {
  "memory-chart": {
    format: bytes, steps: BINARY_STEPS, least: 4096,
    lines: [
      line("Live", "teal", (values) => values.live),
      line("Reserved", "blue", (values) => values.reserved, false),
      { ...line("Limit", "red", (values) => values.limit, false), limit: true },
    ],
  },
  "flow-chart": {
    format: perSecond(bytes), steps: BINARY_STEPS, least: 4096,
    lines: [
      line("Allocated", "teal", (values) => values.allocated),
      line("Reclaimed", "amber", (values) => values.reclaimed, false),
    ],
  },
  "heap-chart": {
    format: bytes, steps: BINARY_STEPS, least: 4096,
    lines: [
      line("Used", "muted", (values) => values.heapUsed),
      line("Committed", "blue", (values) => values.heapCommitted, false),
    ],
  },
  "versions-chart": {
    format: compact, steps: WHOLE_STEPS, least: 2, stepped: true,
    lines: [line("Versions in memory", "teal", (values) => values.versions)],
  },
  "commits-chart": {
    format: perSecond(compact), steps: WHOLE_STEPS, least: 2,
    lines: [line("Commits", "teal", (values) => values.commits)],
  },
  "gc-chart": {
    format: percent, least: 1,
    lines: [line("Time paused", "muted", (values) => (values.gcMillis == null ? null : values.gcMillis / 10))],
  },
  "unsynced-chart": {
    format: compact, steps: WHOLE_STEPS, least: 2, stepped: true,
    lines: [line("Commits", "amber", (values) => values.unsynced)],
  },
  "log-chart": {
    format: bytes, steps: BINARY_STEPS, least: 4096,
    lines: [line("Since the last checkpoint", "teal", (values) => values.log)],
  },
  "force-chart": {
    format: micros, steps: WHOLE_STEPS, least: 100, sparse: true,
    lines: [line("Mean between readings", "blue", (values) => values.forceMicros, false)],
  },
};

function color(name, alpha = "") {
  return () => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim() + alpha;
}

function highest(series) {
  return series.flat().reduce((most, value) => Math.max(most, value ?? 0), 0);
}

function createChart(card, { format, steps, least, stepped, sparse, lines }) {
  const legend = card.appendChild(element("div", "legend"));
  const holder = card.appendChild(element("div", "plot"));
  const readouts = lines.map(({ label, color: name }) => {
    const entry = legend.appendChild(element("span", "", `${label} `));
    entry.style.setProperty("--swatch", `var(--${name})`);
    return entry.appendChild(element("b"));
  });
  let latest = 0;
  const showValues = ({ data, cursor }) => readouts.forEach((readout, index) => {
    readout.textContent = format(data[index + 1][cursor.idx ?? latest]);
  });
  const axis = { stroke: color("muted"), font: FONT, ticks: { show: false }, grid: { stroke: color("line"), width: 1 } };
  let times = [0, 1];
  let top = least;

  const plot = new uPlot({
    width: 300,
    height: HEIGHT,
    padding: [14, 24, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, sync: { key: "time" } },
    scales: { x: { time: false, range: () => times }, y: { range: () => [0, top] } },
    axes: [
      { ...axis, size: 28, space: 70, incrs: TIME_STEPS, grid: { show: false }, values: (_, ticks) => ticks.map((tick) => clock(tick * 1000)) },
      { ...axis, size: 64, space: 26, ...(steps && { incrs: steps }), values: (_, ticks) => ticks.map((tick) => (tick ? format(tick) : "0")) },
    ],
    series: [{}, ...lines.map(({ color: name, filled, limit }) => ({
      stroke: color(name),
      width: limit ? 1 : 1.75,
      // A reading without neighbours draws no line.
      points: { show: Boolean(sparse), size: 3, fill: color(name) },
      ...(filled && { fill: color(name, "22") }),
      ...(limit && { dash: [5, 4] }),
      ...(stepped && { paths: uPlot.paths.stepped({ align: 1 }) }),
    }))],
    hooks: { setCursor: [showValues], setData: [showValues] },
  }, [[], ...lines.map(() => [])], holder);

  new ResizeObserver(() => {
    if (holder.clientWidth > 0) plot.setSize({ width: holder.clientWidth, height: HEIGHT });
  }).observe(holder);

  return (points, from, to) => {
    const series = lines.map(({ read }) => points.map(({ values }) => read(values) ?? null));
    const measured = highest(series.filter((_, index) => !lines[index].limit));
    const withLimit = highest(series);
    top = 1.08 * Math.max(least, withLimit <= measured * LIMIT_HEADROOM ? withLimit : measured);
    lines.forEach(({ limit }, index) => readouts[index].classList.toggle("off-chart", Boolean(limit) && withLimit > top));
    latest = points.findLastIndex(({ values }) => values.live != null);
    times = [from, to];
    plot.setData([points.map(({ time }) => time / 1000), ...series]);
  };
}

// The overview has three of a store's charts. Its stores have no one limit.
CHARTS["all-memory-chart"] = { ...CHARTS["memory-chart"], lines: CHARTS["memory-chart"].lines.filter(({ limit }) => !limit) };
CHARTS["all-commits-chart"] = CHARTS["commits-chart"];
CHARTS["all-heap-chart"] = CHARTS["heap-chart"];

const charts = Object.entries(CHARTS).map(([id, chart]) => {
  const card = document.getElementById(id);
  return { page: card.closest("main").id, draw: createChart(card, chart) };
});

export function drawCharts(page, { history, status, now }, seconds) {
  const { time, values } = history.at(-1);
  const isLive = status === "LIVE" && values.live != null;
  // While the target or the store is away, the gap grows, but never pushes the last readings out of sight.
  const to = isLive ? time / 1000 : Math.min(now / 1000, time / 1000 + seconds / 4);
  // A short history is stretched to fill the charts.
  const from = to - Math.min(seconds, Math.max(LEAST_SECONDS, to - history[0].time / 1000));
  const first = history.findLastIndex((point) => point.time / 1000 <= from);
  charts.filter((chart) => chart.page === page).forEach(({ draw }) => draw(history.slice(Math.max(0, first)), from, to));
}
