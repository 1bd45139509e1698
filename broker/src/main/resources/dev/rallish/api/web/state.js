// The state that all views share, and how they request a redraw.
export const state = {
  overview: null,
  connected: true,
  signedIn: true,
  problem: '',
  toast: '',
  project: sessionStorage.getItem('project') ?? '',
};

/** Fires "draw" to redraw, "sessions-changed" when a session changes state, and "acted" after the user changes something. */
export const bus = new EventTarget();

let redrawRequested = false;
export function redraw() {
  if (redrawRequested) return;
  redrawRequested = true;
  requestAnimationFrame(() => {
    redrawRequested = false;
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

/** Returns the projects, plus the filter's folder if it is not a project. */
export function knownPlaces() {
  const places = state.overview?.projects ?? [];
  return !state.project || places.some((place) => place.path === state.project) ? places : [...places, { path: state.project, name: state.project }];
}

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
