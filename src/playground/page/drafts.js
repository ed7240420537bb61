// What the user has written, kept in the browser so that a closed tab loses nothing.

const KEY = "scitrace drafts";
const MOST = 12;

/** Newest first. Each is a state of the page, with a `draft` number. */
export function all() {
  try {
    return JSON.parse(localStorage.getItem(KEY)).filter((it) => typeof it.source === "string");
  } catch {
    return [];
  }
}

export function keep(state) {
  const drafts = [state, ...all().filter((it) => it.draft !== state.draft)].slice(0, MOST);
  // Where there is no room, the oldest go first.
  for (; drafts.length; drafts.pop()) {
    try {
      return localStorage.setItem(KEY, JSON.stringify(drafts));
    } catch {}
  }
}

export function title({ source, draft }) {
  const line = source.match(/^.*[\p{L}\p{N}].*$/mu)?.[0].replace(/^--\s*/, "") ?? "empty";
  const began = new Date(Number(draft)).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return `${line.slice(0, 30)} (${began})`;
}
