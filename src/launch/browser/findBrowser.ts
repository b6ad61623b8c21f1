import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { LaunchError } from '../source';

const commands = [
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  'microsoft-edge-stable',
  'chromium',
  'chromium-browser',
];

/** The program to start: `chosen`, which may be a name on the PATH, or else an installed Chrome, Edge or Chromium. */
export function findBrowser(chosen = process.env.CHROME_PATH): string {
  const candidates = chosen ? [chosen, ...onPath(chosen)] : [...commands.flatMap(onPath), ...usualPlaces()];
  const found = candidates.find(isFile);
  if (found) return resolve(found);
  throw new LaunchError(
    chosen
      ? `There is no browser at ${chosen}.`
      : 'Found no Chrome, Edge or Chromium: install one, or give its path with --browser or CHROME_PATH.',
  );
}

function onPath(command: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, command));
}

function usualPlaces(): string[] {
  if (process.platform === 'darwin') {
    return ['Google Chrome', 'Microsoft Edge', 'Chromium'].flatMap((app) =>
      ['/', homedir()].map((root) => join(root, 'Applications', `${app}.app`, 'Contents/MacOS', app)),
    );
  }
  if (process.platform !== 'win32') return ['/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge'];
  const roots = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
    (name) => process.env[name] ?? [],
  );
  return [
    'Google/Chrome/Application/chrome.exe',
    'Microsoft/Edge/Application/msedge.exe',
    'Chromium/Application/chrome.exe',
  ].flatMap((program) => roots.map((root) => join(root, program)));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
