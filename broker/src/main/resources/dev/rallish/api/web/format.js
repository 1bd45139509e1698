// Formats numbers and times for display.
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export const tokens = (count) => compact.format(count).replace('K', 'k');

export const dollars = (usd) => `$${usd.toFixed(usd > 0 && usd < 0.01 ? 4 : 2)}`;

/** An unknown cost is never shown as zero. */
export const cost = (whole, known = 0) => (whole != null ? dollars(whole) : known ? `${dollars(known)}+` : '$?');

export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m`;
  const minutes = Math.floor((whole % 3600) / 60);
  return whole < 86400 ? `${Math.floor(whole / 3600)}h${minutes ? ` ${minutes}m` : ''}` : `${Math.floor(whole / 86400)}d`;
}

export function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  return seconds < 10 ? 'just now' : `${duration(seconds)} ago`;
}

export const words = (name) => name.replaceAll('_', ' ');

export const count = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

export const firstLine = (text) => text.trim().split('\n', 1)[0];
