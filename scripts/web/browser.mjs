// Starts the Chromium on PATH in headless mode. It can reach only this machine, and the aliases resolve to this machine.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export function launch({ chromium }, ...aliases) {
  const executablePath = process.env.PATH.split(':').flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error('chromium was not found on PATH. Install it.');
  const rules = [...aliases.map((name) => `MAP ${name} 127.0.0.1`), 'MAP * ~NOTFOUND', 'EXCLUDE 127.0.0.1'];
  return chromium.launch({ executablePath, args: ['--disable-gpu', `--host-resolver-rules=${rules.join(', ')}`] });
}
