// The whole process: totals, shared limits, and a table of its stores.

import { HEALTH, NEARLY_FULL, isRefusing, nameOfLimit, severity } from "./limits.js";
import { bar, cell, element, fill, latestRate, setText, tile } from "./tables.js";
import { bytes, compact, count, counted, duration, percent, perSecond } from "./units.js";

const STORES_SHOWN = 500;

// Rows arrive in natural order of name, and sorting is stable, so that order settles every tie.
const larger = (figure) => (a, b) => b[figure] - a[figure];
const ORDERS = {
  name: () => 0,
  state: (a, b) => severity(a) - severity(b) || b.reservedBytes - a.reservedBytes,
  reserved: larger("reservedBytes"),
  live: larger("liveBytes"),
  entries: larger("entries"),
  oldest: larger("oldestViewAgeMillis"),
};

const filter = document.getElementById("filter");
const headers = [...document.querySelectorAll("#stores th[data-order]")];
let order = "state";

export const addressOf = (name) => (name ? `#${new URLSearchParams({ store: name })}` : "#");

export function onOverviewInput(redraw) {
  filter.addEventListener("input", redraw);
  headers.forEach((header) => header.querySelector("button").addEventListener("click", () => {
    order = header.dataset.order;
    redraw();
  }));
}

function link(name) {
  return Object.assign(element("a", "", name), { href: addressOf(name) });
}

function drawTotals({ overview, stores, history, jvm }) {
  const refusing = overview.stores.filter(isRefusing).length;
  const closed = overview.stores.length - stores.length;
  const largest = overview.stores.filter(({ health }) => stores.length === 0 || health.state !== "CLOSED")
    .reduce((most, row) => (row.reservedBytes > most.reservedBytes ? row : most));
  tile("all-stores", count(stores.length), closed ? `${count(closed)} closed lately` : "None closed lately");
  tile("all-refusing", count(refusing), refusing ? "The table has each state" : "No store refuses writes", refusing > 0);
  tile("all-reserved", bytes(overview.reservedBytes), `${bytes(largest.reservedBytes)} in the largest`);
  tile("all-live", bytes(overview.liveBytes), `${percent(100 * overview.liveBytes / overview.reservedBytes)} of what is reserved`);
  tile("all-commits", perSecond(compact)(latestRate(history)), "In all stores together");
  tile("all-heap", bytes(jvm.heapUsedBytes), `${bytes(jvm.heapCommittedBytes)} committed`);
}

function drawLimits({ limits }) {
  document.getElementById("limits").hidden = limits.length === 0;
  fill("limits", limits.map((limit) => {
    const share = limit.reservedBytes / limit.limitBytes;
    return [
      cell(nameOfLimit(limit), "name"),
      cell(count(limit.stores), "optional"),
      bar(share, percent(100 * share), share > NEARLY_FULL ? "optional high" : "optional"),
      cell([limit.reservedBytes, limit.limitBytes].map((size) => bytes(size).replace(" ", "\u00a0")).join(" of "), "strong wraps"),
      cell(link(limit.largest), "name"),
    ];
  }), "");
}

function drawStores({ stores }) {
  const wanted = filter.value.trim().toLowerCase();
  const matching = stores
    .filter(({ name, health }) => [name, HEALTH[health.state].label].some((text) => text.toLowerCase().includes(wanted)))
    .sort(ORDERS[order]);
  const most = stores.reduce((size, row) => Math.max(size, row.reservedBytes), 1);
  headers.forEach((header) => {
    header.ariaSort = header.dataset.order !== order ? null : order === "name" ? "ascending" : "descending";
  });
  fill("stores", matching.slice(0, STORES_SHOWN).map((row) => [
    cell(link(row.name), "name"),
    Object.assign(cell(HEALTH[row.health.state].label, `state ${HEALTH[row.health.state].tone}`), { title: row.health.cause }),
    bar(row.reservedBytes / most, counted(row.reservedBytes, "byte"), "optional"),
    cell(bytes(row.reservedBytes), "strong"),
    cell(bytes(row.liveBytes), "optional"),
    cell(count(row.entries), "optional"),
    cell(row.openViews ? duration(row.oldestViewAgeMillis) : "–", "optional"),
  ]), matching.length === 0 ? "No store has that in its name or state."
    : matching.length > STORES_SHOWN ? `The first ${STORES_SHOWN}. Use the filter to find the others.` : "");
  setText("#matching", wanted ? `${count(matching.length)} of ${count(stores.length)}` : "");
}

export function drawOverview(state) {
  drawTotals(state);
  drawLimits(state.overview);
  drawStores(state.overview);
}
