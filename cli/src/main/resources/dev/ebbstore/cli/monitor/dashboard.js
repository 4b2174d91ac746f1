// Asks the ebb process for its latest reading every second, and shows the overview or one store.

import { drawCharts } from "./charts.js";
import { drawDisk } from "./disk.js";
import { HEALTH, isRefusing, rowOf, severity } from "./limits.js";
import { addressOf, drawOverview, onOverviewInput } from "./overview.js";
import { drawTables, drawTiles, setText } from "./tables.js";
import { clock, count, duration } from "./units.js";

const POLL_MILLIS = 1000;
const REPEAT_MILLIS = 5000;
const TIMEOUT_MILLIS = 4000;

// No store has the empty name, so it stands for the overview, in the picker and in requests.
const ALL = "";

const OUT_OF_TOUCH = {
  STALLED: ["Not answering", "warning", () => "The JVM is slow to answer. It may be paused or overloaded."],
  LOST: ["Connection lost", "bad", ({ problem }) => `Trying again every second (${problem}).`],
  ENDED: ["Process ended", "bad", () => "Start ebb dashboard again with the new process id."],
  OFFLINE: ["Dashboard stopped", "bad", () => "The ebb dashboard command does not answer. This page resumes when it does."],
};

const byId = (id) => document.getElementById(id);
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const storeInAddress = () => new URLSearchParams(location.hash.slice(1)).get("store") ?? ALL;
const query = (name) => `?${new URLSearchParams({ store: name })}`;

// Measuring pauses writers, so it happens once when a store is chosen, and then only when asked for.
let measureOnArrival = true;
let chosen = storeInAddress();
let pickerMadeEntry = false;
let state;
let requests = 0;

async function refresh() {
  const request = ++requests;
  const shown = chosen;
  let next;
  try {
    const reply = await fetch(`state${query(shown)}`, { signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
    next = { ...await reply.json(), shown };
  } catch {
    next = { stores: [], overview: { stores: [] }, shown, ...state, status: "OFFLINE" };
  }
  if (request !== requests) return;
  state = next;
  draw();
}

// A disabled button would lose the keyboard's focus, so it is only marked as such.
const canMeasure = () => state.store && state.shown === chosen && byId("measure").ariaDisabled === "false";

// "measure" walks the old versions. "measure-all" walks every map too, so only the button asks for it.
async function measure(route) {
  if (!canMeasure()) return;
  measureOnArrival = false;
  byId("measure").ariaDisabled = "true";
  // The next reading shows the result, or why there is none.
  await fetch(`${route}${query(state.store.name)}`, { method: "POST", signal: AbortSignal.timeout(TIMEOUT_MILLIS) })
    .catch(() => {});
}

function troubleOf(row) {
  const { label, tone } = HEALTH[row.health.state];
  return { label: tone === "bad" && row.health.state !== "FAILED" ? "Refusing writes" : label, tone, text: row.health.cause };
}

// What the status and the banner say. Figures that are no longer being read are dimmed.
function situation() {
  const { status, store, stores, overview, storeReadAt, readAt, history } = state;
  const lastRead = store ? storeReadAt : stores.length > 0 ? readAt : history?.at(-1)?.time;
  const from = (store || state.shown === ALL) && lastRead ? ` The figures below are from ${clock(lastRead)}.` : "";
  if (status !== "LIVE") {
    const [label, tone, explain] = OUT_OF_TOUCH[status];
    return { label, tone, text: explain(state) + from, past: true };
  }
  if (store) {
    return rowOf(state).health.state === "CLOSED"
      ? { label: "Closed", tone: "quiet", text: `“${store.name}” is not open.${from}`, past: true }
      : troubleOf(rowOf(state));
  }
  if (state.shown === ALL && stores.length === 0 && overview.stores.length > 0) {
    return { label: "Closed", tone: "quiet", text: `No store is open.${from}`, past: true };
  }
  const [worst, ...others] = overview.stores.filter(({ health }) => health.cause).sort((a, b) => severity(a) - severity(b));
  if (!worst) return HEALTH.LIVE;
  const more = others.length ? ` (and ${count(others.length)} more)` : "";
  return { ...troubleOf(worst), text: `Store “${worst.name}”${more}: ${worst.health.cause}` };
}

function drawHeader() {
  const { target, jvm, store, overview } = state;
  const { label, tone, text, past } = situation();
  document.body.className = past ? `${tone} past` : tone;
  document.title = [text && label, store?.name, "Ebbstore"].filter(Boolean).join(" · ");
  setText("#status", label);
  setText("#target", jvm ? `in ${target} · Java ${jvm.version} · up ${duration(jvm.uptimeMillis)}` : "");
  byId("banner").hidden = !text;
  setText("#banner strong", `${label}.`);
  setText("#banner span", text ?? "");

  const elsewhere = store ? overview.stores.filter((row) => row.name !== store.name && isRefusing(row)).length : 0;
  byId("elsewhere").hidden = elsewhere === 0;
  setText("#elsewhere", elsewhere === 1 ? "1 other store refuses writes" : `${count(elsewhere)} other stores refuse writes`);
}

function drawPicker() {
  const picker = byId("store");
  const names = [...new Set([ALL, ...state.overview.stores.map(({ name }) => name), chosen])];
  if (JSON.stringify(names) !== JSON.stringify([...picker.options].map((option) => option.value))) {
    picker.replaceChildren(...names.map((name) => new Option(name || "All stores", name)));
  }
  if (picker.value !== chosen) picker.value = chosen;
  picker.hidden = names.length === 1;
}

function drawMeasuring() {
  const { running, restMillis, measuredAt, stale } = state.measuring;
  const isOpen = state.status === "LIVE" && state.stores.includes(state.store.name);
  byId("measure").ariaDisabled = String(!isOpen || running || restMillis > 0);
  setText("#measure", running ? "Measuring…" : restMillis > 1000 ? `Measure in ${duration(restMillis)}` : "Measure");
  setText("#measured", measuredAt
    ? `Measured ${duration(Math.max(1000, state.now - measuredAt))} ago${stale ? ", and out of date" : ""}` : "");
}

function draw() {
  if (!state) return;
  drawHeader();
  drawPicker();
  const showsAll = state.shown === ALL && state.overview.stores.length > 0;
  const seconds = Number(byId("span").value);
  byId("overview").hidden = !showsAll;
  byId("detail").hidden = !state.store;
  byId("empty").hidden = showsAll || Boolean(state.store) || state.status !== "LIVE";
  if (showsAll) {
    drawOverview(state);
    drawCharts("overview", state, seconds);
  } else if (state.store) {
    setText("#name", state.store.name);
    drawTiles(state);
    drawDisk(state);
    drawCharts("detail", state, seconds);
    drawTables(state);
    drawMeasuring();
  } else if (state.shown !== ALL) {
    setText("#empty h2", `“${state.shown}” is not open`);
    setText("#empty p", "It appears here when it opens. The JVM’s other stores are in the list above.");
  } else {
    setText("#empty h2", "No store is open");
    setText("#empty p", "The JVM answers, and a store appears here as soon as it opens. One opened with jmx(false) cannot be seen.");
  }
}

function applyTheme() {
  const theme = byId("theme").value;
  localStorage.setItem("theme", theme);
  document.documentElement.dataset.theme = theme === "system" ? (systemIsDark.matches ? "dark" : "light") : theme;
  draw();
}

// Only this measures unasked, so stepping through the picker does not pause each store on the way.
async function poll() {
  try {
    if (document.hidden) return;
    await refresh();
    const due = byId("repeat").checked && state?.now - state?.measuring?.measuredAt > REPEAT_MILLIS;
    if (state && (measureOnArrival || due)) await measure("measure");
  } finally {
    setTimeout(poll, POLL_MILLIS);
  }
}

function followAddress() {
  chosen = storeInAddress();
  measureOnArrival = true;
  refresh();
}

// Each arrow key in the picker is a change. All the changes of one visit to it share one entry in the browser's history.
byId("store").addEventListener("change", ({ target }) => {
  history[pickerMadeEntry ? "replaceState" : "pushState"](null, "", addressOf(target.value));
  pickerMadeEntry = true;
  followAddress();
});
byId("store").addEventListener("blur", () => { pickerMadeEntry = false; });
addEventListener("hashchange", () => {
  pickerMadeEntry = false;
  scrollTo(0, 0);
  followAddress();
});
byId("theme").value = localStorage.getItem("theme") ?? "system";
byId("theme").addEventListener("change", applyTheme);
systemIsDark.addEventListener("change", applyTheme);
byId("span").addEventListener("change", draw);
byId("measure").addEventListener("click", () => measure("measure-all"));
onOverviewInput(draw);
applyTheme();
poll();
