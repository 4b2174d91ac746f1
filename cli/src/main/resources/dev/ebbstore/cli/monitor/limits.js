// The words for a store's limits and states. The server decides the state, and gives its cause.

import { bytes } from "./units.js";

const SOURCES = {
  MAX_BYTES: "maxBytes",
  BUDGET: "shared budget",
  DIRECT_MEMORY: "direct memory",
  CONTAINER: "the container",
  MACHINE: "the machine",
};

// Worst first. A tone is the name of a colour in the style sheet.
export const HEALTH = {
  FAILED: { label: "Failed", tone: "bad" },
  FULL: { label: "Full", tone: "bad" },
  OUT_OF_VIEWS: { label: "Out of views", tone: "bad" },
  WRITE_TOO_LARGE: { label: "Write too large", tone: "warning" },
  LIVE: { label: "Live", tone: "good" },
  CLOSED: { label: "Closed", tone: "quiet" },
};

export const NEARLY_FULL = 0.9;

export const severity = ({ health }) => Object.keys(HEALTH).indexOf(health.state);
export const isRefusing = ({ health }) => HEALTH[health.state].tone === "bad";
export const rowOf = ({ overview, store }) => overview.stores.find(({ name }) => name === store.name);

export function nameOfLimit({ kind, name }) {
  return name ? `Budget “${name}”` : (SOURCES[kind] ?? kind).replace(/^./, (letter) => letter.toUpperCase());
}

// A store's own figure under a shared limit is only what the other stores have left it.
export function describeLimit({ limitedBy, figures }) {
  const source = SOURCES[limitedBy] ?? limitedBy;
  return limitedBy === "BUDGET"
    ? `${bytes(figures.limitBytes)} left to it of a ${figures.budgetBytes ? `${bytes(figures.budgetBytes)} ` : ""}${source}`
    : `${bytes(figures.limitBytes)} limit set by ${source}`;
}
