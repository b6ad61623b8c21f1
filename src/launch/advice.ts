import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename } from 'node:path';

/** What a game must do to send frames, in the words of its language. */
const advice = {
  javascript: 'Check that the game calls startStatsServer(), and frame() in each frame.',
  page: 'A page sends frames only while a browser shows it. Start the server, and give its address with --url.',
  c: 'Check that the game calls frame_stats_start(), and frame_stats_frame() in each frame.',
  rust: 'Check that the game keeps the result of frame_stats::start(), and calls its frame() in each frame.',
  godot: 'Check that the project has the Frame Stats add-on, and that the add-on is enabled.',
  unknown: 'Check that the game starts Frame Stats and marks each frame, or serves the protocol itself.',
};

type Language = keyof typeof advice;

/** Each is tried on the name of every word of the command, since a wrapper such as `xvfb-run` may come first. */
const tellingNames: [Language, RegExp][] = [
  ['godot', /^godot|\.(godot|tscn|pck)$/],
  ['rust', /^cargo$/],
  ['page', /^(vite|webpack|webpack-dev-server|parcel|http-server|live-server)$/],
  ['javascript', /^(node|npm|npx|pnpm|yarn|bun|deno|tsx|electron)$|\.[cm]?[jt]s$/],
  ['unknown', /^(python[\d.]*|java|dotnet|mono|love|lua|ruby|go|(ba|z|da)?sh|make)$/],
];

/** The first bytes of a program for Linux, Windows and macOS, in hexadecimal. */
const executableStart = /^(7f454c46|4d5a|cffaedfe|cafebabe)/;

/** Tells the developer of a game that sent no frames what to check, as far as `command` shows its language. */
export function adviceFor(command: readonly string[]): string {
  return advice[languageOf(command)];
}

function languageOf(command: readonly string[]): Language {
  const names = command.map((word) => basename(word.toLowerCase()).replace(/\.(exe|cmd)$/, ''));
  const named = tellingNames.find(([, pattern]) => names.some((name) => pattern.test(name)));
  if (named) return named[0];
  const program = command.findLast(isExecutable);
  if (!program) return 'unknown';
  return /(^|[\\/])target[\\/](.+[\\/])?(debug|release)[\\/]/.test(program) ? 'rust' : 'c';
}

function isExecutable(path: string): boolean {
  const start = Buffer.alloc(4);
  try {
    if (!statSync(path).isFile()) return false;
    const file = openSync(path, 'r');
    readSync(file, start);
    closeSync(file);
  } catch {
    return false;
  }
  return executableStart.test(start.toString('hex'));
}
