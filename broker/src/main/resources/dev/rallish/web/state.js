// What all views share, and how they ask to be drawn again.
export const state = {
  overview: null,
  connected: true,
  signedIn: true,
  problem: '',
  toast: '',
  project: sessionStorage.getItem('project') ?? '',
};

/** Fires "draw", "overview" when a new one has come, and "acted" after the user has changed something. */
export const bus = new EventTarget();

let asked = false;
export function redraw() {
  if (asked) return;
  asked = true;
  requestAnimationFrame(() => {
    asked = false;
    bus.dispatchEvent(new Event('draw'));
  });
}

let toastTimer;
export function toast(text) {
  state.toast = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => toast(''), text ? 8000 : 2 ** 30);
  redraw();
}

export function link(page, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);
  return `#/${page}${given.length ? `?${new URLSearchParams(given)}` : ''}`;
}

export const within = (repo, folder) => repo === folder || Boolean(repo?.startsWith(`${folder}/`));

export const projectName = (repo) =>
  state.overview?.projects.filter((place) => within(repo, place.path)).sort((a, b) => b.path.length - a.path.length)[0]?.name ??
  repo?.split('/').pop() ??
  '';

/** Resolves after the time, or at once when one of these events fires. */
export function pause(millis, ...events) {
  return new Promise((resolve) => {
    const over = new AbortController();
    const end = () => {
      over.abort();
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(end, millis);
    events.forEach((name) => bus.addEventListener(name, end, { signal: over.signal }));
  });
}
