// What all views share, and how they ask to be drawn again.
export const state = {
  overview: null,
  connected: true,
  signedIn: true,
  problem: '',
  toast: '',
  project: sessionStorage.getItem('project') ?? '',
};

/** Fires "draw", "census" when a session has changed its state, and "acted" after the user has changed something. */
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

/** The projects, and the filter's folder if it is none of them. */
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
