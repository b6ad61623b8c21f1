import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findOnPath, runTool } from '../lib/commands.mjs';
import { aptInstall, canUseApt } from '../lib/debian.mjs';

const commands = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'microsoft-edge'];

const offlineArgs = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

/**
 * Starts a headless browser that can reach only this machine.
 * @param {string[]} [args] Further flags, which win over ours.
 */
export async function launchChromium(args = []) {
  return chromium.launch({ executablePath: await ensureChromium(), args: [...offlineArgs, ...args] });
}

/** Gives the path of Chromium, Chrome or Edge, installing Chromium if there is none. */
export async function ensureChromium() {
  const path = findChromium() ?? (await installChromium());
  if (path) return path;
  throw new Error('Install Chromium, Chrome or Edge, or set FRAME_STATS_CHROMIUM to the path of one.');
}

function findChromium() {
  const chosen = process.env.FRAME_STATS_CHROMIUM;
  if (chosen && !existsSync(chosen))
    throw new Error(`FRAME_STATS_CHROMIUM names ${chosen}, which is not there.`);
  return [chosen, ...commands.map(findOnPath), ...usualPlaces(), chromium.executablePath()].find(
    (path) => path && existsSync(path),
  );
}

function usualPlaces() {
  if (process.platform === 'darwin') {
    return ['/Applications', join(homedir(), 'Applications')].flatMap((dir) =>
      ['Google Chrome', 'Chromium', 'Microsoft Edge'].map((app) =>
        join(dir, `${app}.app/Contents/MacOS`, app),
      ),
    );
  }
  if (process.platform === 'win32') {
    const programs = ['Google/Chrome/Application/chrome.exe', 'Microsoft/Edge/Application/msedge.exe'];
    return ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA']
      .flatMap((variable) => process.env[variable] ?? [])
      .flatMap((dir) => programs.map((program) => join(dir, program)));
  }
  return ['/opt/google/chrome/chrome', '/opt/microsoft/msedge/msedge', '/snap/bin/chromium'];
}

async function installChromium() {
  console.log('No browser found. Installing Chromium…');
  for (const install of canUseApt() ? [installWithApt, installWithPlaywright] : [installWithPlaywright]) {
    await install().catch((error) => console.warn(error.message));
    const path = findChromium();
    if (path) return path;
  }
  return undefined;
}

function installWithApt() {
  return aptInstall(['chromium']);
}

function installWithPlaywright() {
  return runTool('playwright-core', 'playwright-core', ['install', '--no-shell', 'chromium']);
}
