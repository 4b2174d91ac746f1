// The tiles and tables. Names come from the watched program, so they enter the page only as text.

import { NEARLY_FULL, describeLimit, rowOf } from "./limits.js";
import { bytes, compact, count, counted, duration, percent, perSecond } from "./units.js";

const MAPS_SHOWN = 200;
const VIEWS_SENT = 100;

export function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

// Text that has not changed is left alone, so that it can be selected and is not announced again.
export function setText(selector, text) {
  const node = document.querySelector(selector);
  if (node.textContent !== text) node.textContent = text;
}

export function tile(id, value, detail, alarm = false) {
  setText(`#${id} b`, value);
  setText(`#${id} p`, detail);
  document.getElementById(id).classList.toggle("alarm", alarm);
}

export const latestRate = (history) => history.findLast(({ values }) => values.live != null)?.values.commits;

export function drawTiles(state) {
  const { store, store: { figures, views }, history } = state;
  const health = rowOf(state).health.state;
  const { reservedBytes, limitBytes, liveBytes } = figures;
  tile("reserved", bytes(reservedBytes), `${percent(100 * reservedBytes / limitBytes)} of the ${describeLimit(store)}`,
    health === "FULL" || reservedBytes - figures.freeBytes > NEARLY_FULL * limitBytes);
  tile("live", bytes(liveBytes), `${bytes(figures.freeBytes)} more is free`);
  document.getElementById("reserved").title = `${count(liveBytes)} live + ${count(figures.freeBytes)} free + `
    + `${count(figures.overheadBytes)} overhead bytes`;
  tile("commits", perSecond(compact)(latestRate(history)), `${compact(figures.commits)} in all, ${compact(figures.conflicts)} in conflict`);
  tile("versions", count(figures.liveVersions), counted(figures.openViews, "open view")
    + (figures.unfreedVersions ? `; ${counted(figures.unfreedVersions, "version")} waiting to be freed` : "")
    + (figures.viewRefusals ? `; ${count(figures.viewRefusals)} refused at maxOpenViews` : ""), health === "OUT_OF_VIEWS");
  const [oldest] = views;
  tile("oldest", oldest ? duration(oldest.ageMillis) : "None", oldest ? `${counted(oldest.commitsBehind, "commit")} behind` : "No old version is held");
  tile("refusals", count(figures.refusals), `Peak reserved: ${bytes(figures.peakBytes)}`, health === "FULL");
}

export function cell(content, className = "") {
  const node = element("td", className);
  node.append(content);
  return node;
}

export function bar(share, title, className = "") {
  const node = element("div", "bar");
  node.style.setProperty("--share", `${Math.round(100 * share)}%`);
  return Object.assign(cell(node, className), { title });
}

const shareOf = (node) => node.querySelector(".bar")?.style.getPropertyValue("--share");
const isSame = (a, b) => a.textContent === b.textContent && a.title === b.title && a.className === b.className
  && shareOf(a) === shareOf(b);

// Replaces only the cells that differ, so that a selection or an unfolded stack survives. The keyboard's focus follows a
// link whose row has moved.
export function fill(id, rows, note) {
  const body = document.querySelector(`#${id} tbody`);
  const focused = body.contains(document.activeElement) ? document.activeElement : null;
  while (body.rows.length > rows.length) body.deleteRow(-1);
  rows.forEach((cells, index) => {
    const row = body.rows[index] ?? body.insertRow();
    cells.forEach((fresh, column) => {
      const old = row.cells[column];
      if (!old) row.append(fresh);
      else if (!isSame(old, fresh)) old.replaceWith(fresh);
    });
  });
  if (focused?.href && !focused.isConnected) {
    [...body.querySelectorAll("a")].find(({ href }) => href === focused.href)?.focus({ preventScroll: true });
  }
  setText(`#${id} .note`, note);
}

function opener({ thread, stack }) {
  if (!stack) return thread;
  const details = element("details");
  details.append(element("summary", "", thread), element("pre", "", stack));
  return details;
}

const exactBytes = (size) => Object.assign(cell(bytes(size), "strong"), { title: counted(size, "byte") });

function retained({ kind, retainedBytes, commitsBehind, version }, views) {
  if (kind !== "snapshot") return cell("–", "muted");
  if (retainedBytes == null) return cell("not measured", "muted wraps");
  if (commitsBehind === 0) return cell("nothing: current", "muted wraps");
  const holders = views.filter((view) => view.kind === kind && view.version === version);
  if (holders.length > 1) return cell("nothing: shared", "muted wraps");
  return exactBytes(retainedBytes);
}

function occupancy({ slotBytes, slabs, usedSlots, freeSlots }) {
  const share = usedSlots / Math.max(1, usedSlots + freeSlots);
  return [
    cell(`${count(slotBytes)} B`),
    bar(share, `${count(usedSlots)} used, ${count(freeSlots)} free`, "wide"),
    cell(`${Math.round(100 * share)}%`),
    cell(count(slabs)),
    cell(bytes(usedSlots * slotBytes)),
  ];
}

function cutNote(shown, all, none, which) {
  if (shown === 0) return none;
  return shown < all ? `The ${which} ${shown} of ${count(all)}. ebb stats lists them all.` : "";
}

function drawMaps(entriesByMap, measured, now) {
  const sizes = new Map(Object.entries(measured.bytes));
  const maps = Object.entries(entriesByMap).map(([name, entries]) => ({ name, entries, size: sizes.get(name) }))
    .sort((a, b) => (b.size ?? 0) - (a.size ?? 0) || b.entries - a.entries);
  const largest = maps.slice(0, MAPS_SHOWN);
  const age = measured.measuredAt
    ? `Bytes measured ${duration(Math.max(1000, now - measured.measuredAt))} ago. What copies share counts for each.`
    : measured.note || "Press Measure for the bytes of each map.";
  fill("maps", largest.map(({ name, entries, size }) => [
    cell(name, "name"),
    cell(count(entries)),
    size == null ? cell("not measured", "muted") : exactBytes(size),
  ]), `${cutNote(largest.length, maps.length, "The store has no maps yet.", "largest")} ${maps.length ? age : ""}`.trim());
}

// Snapshots of nearby versions share most of what they keep, so each alone frees little, and only this figure shows it.
function drawOldVersions({ oldVersions, figures, views }, { measuredAt, note }) {
  const line = document.getElementById("together");
  let parts = [];
  if (oldVersions?.bytes > 0) {
    const { bytes: all, logHeldBytes } = oldVersions;
    parts = ["Old versions keep ", element("b", "strong", bytes(all)), " together"];
    parts.push(all <= figures.liveBytes ? `, ${percent(100 * all / figures.liveBytes)} of the live bytes.` : ".");
    if (figures.logBytes != null) {
      parts.push(" The log holds ", element("b", "strong", bytes(logHeldBytes)), " of that, and closing every snapshot frees the rest.");
    }
  } else if (!oldVersions && measuredAt && !note && views.length > 1) {
    parts = ["This store’s release cannot measure what the snapshots keep together, which may be far more than their sum."];
  }
  if (line.textContent !== parts.map((part) => part.textContent ?? part).join("")) line.replaceChildren(...parts);
}

export function drawTables({ store, store: { views, sizeClasses, entriesByMap, figures }, measuring, now }) {
  document.getElementById("views").classList.toggle("stale", measuring.stale);
  document.getElementById("maps").classList.toggle("stale", measuring.mapsStale);
  drawOldVersions(store, measuring);
  const viewsNote = cutNote(views.length, views.length < VIEWS_SENT ? 0 : figures.openViews, "None is open.", "oldest");
  fill("views", views.map((view) => [
    cell(opener(view), "name"),
    cell(view.kind, "name muted optional"),
    cell(duration(view.ageMillis)),
    cell(count(view.version), "optional"),
    cell(count(view.commitsBehind), "optional"),
    retained(view, views),
  ]), `${viewsNote} ${measuring.note}`.trim());

  const classes = [...sizeClasses].sort((a, b) => b.slabs - a.slabs);
  fill("slabs", classes.map(occupancy), classes.length ? `${classes.length} in use, most slabs first. A slab is 64 KiB.` : "No slab is in use.");

  drawMaps(entriesByMap, measuring.maps, now);
}
