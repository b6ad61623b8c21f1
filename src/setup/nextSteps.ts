import type { Kind } from './projects';

const code = (language: string, ...lines: string[]) => ['```' + language, ...lines, '```'].join('\n');

const steps: Record<Exclude<Kind, 'godot'>, string[]> = {
  vite: [
    "With this in Vite's config, start the dev server and open the game. A production build is left as it was.",
    code('js', "import frameStats from 'frame-stats/vite';", 'export default { plugins: [frameStats()] };'),
  ],
  node: [
    'Add three lines to a Node game, and start it:',
    code(
      'js',
      "import { startStatsServer } from 'frame-stats';",
      'const stats = startStatsServer();',
      'stats.frame(); // once in each frame',
    ),
    "For a game in a browser, add `import 'frame-stats/auto';` instead, and run `npx --no frame-stats relay`.",
  ],
  cargo: [
    'Add this to the game, and start it. For the line behind each hitch, set `debug = 1` under `[profile.release]`.',
    code(
      'rust',
      'let stats = frame_stats::start_with(frame_stats::Options { sampling: true, ..Default::default() });',
      'stats.frame(); // once in each frame',
    ),
  ],
  c: [
    'Add this to the game. Build it with `-g -pthread`, or `-g -lws2_32` under MinGW, and start it.',
    code(
      'c',
      '#define FRAME_STATS_IMPLEMENTATION /* in one file, before any other include */',
      '#include "frame-stats-sdk/frame_stats.h"',
      '',
      'frame_stats_options options = {0};',
      'options.sampling = 1;',
      'frame_stats_start(&options);',
      'frame_stats_frame(); /* once in each frame */',
    ),
  ],
};

/** The README of the folder that a project is given. */
export function nextSteps(kind: keyof typeof steps): string {
  const about = 'Commit this folder, so that the project builds on any machine.';
  return ['# Frame Stats', about, ...steps[kind]].join('\n\n') + '\n';
}
