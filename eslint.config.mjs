import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noImportCircle } from './scripts/lint/noImportCircle.mjs';

/** A border between folders. The tsconfig of each runtime keeps out the other runtimes' globals. */
function border(files, message, regex, options = {}) {
  return {
    files,
    rules: {
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: [{ regex, message, ...options }] }],
    },
  };
}

const sdkInternals = 'sdk/src/(?!protocol/)';

/** `files` are in src/frames, and may not import its folders in `later`. */
function framesBorder(files, later) {
  const outside = 'captures|cli|client|forward|liveGame|panelData|report|setup|symbols|vscode';
  return border(
    [`src/frames/${files}`],
    'src/frames imports only the protocol, and flows one way: stream, history, analysis, compare.',
    `^[^.]|/(${[outside, ...later].join('|')})/|statsClient|${sdkInternals}`,
  );
}

export default defineConfig(
  { ignores: ['**/dist', '**/target', 'release', '.cache', '.vscode-test', 'test/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{src,webview,sdk/src}/**/*.{ts,tsx}'],
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    rules: { 'local/no-import-circle': 'error' },
  },
  border(
    ['src/**'],
    'Only src/vscode needs VS Code, and only the protocol comes from the SDK.',
    `^vscode$|/vscode/|/cli/|${sdkInternals}`,
  ),
  border(
    ['src/extension.ts', 'src/vscode/**'],
    'The editor uses neither the command line nor the inside of the SDK.',
    `/cli/|${sdkInternals}`,
  ),
  border(
    ['src/cli/**'],
    'The command line runs without VS Code.',
    '^vscode$|/vscode/|/panelData/|sdk/src/(?!protocol/|relay/|server/hub)',
  ),
  border(
    ['src/{captures,client,forward,report,setup,symbols}/**', 'src/statsClient.ts'],
    'What reads or judges frames knows nothing of what shows them.',
    `^vscode$|/(cli|liveGame|panelData|vscode)/|${sdkInternals}`,
  ),
  framesBorder('*.ts', ['stream', 'history', 'analysis', 'compare']),
  framesBorder('stream/**', ['history', 'analysis', 'compare']),
  framesBorder('history/**', ['analysis', 'compare']),
  framesBorder('analysis/**', ['stream', 'compare']),
  framesBorder('compare/**', ['stream']),
  border(
    ['webview/**'],
    'The panel draws what it is sent: it takes only types and wording from src/.',
    `^vscode$|^node:|${sdkInternals}|/src/(?!protocol/|panelData/messages|frames/(format|slowFrame|analysis/functions|compare/tables)$)`,
    { allowTypeImports: true },
  ),
  border(
    ['sdk/src/**'],
    'What a game imports has no dependencies, and nothing from src/.',
    '^(?!node:|\\.)|\\.\\./src/|/relay/',
  ),
  border(['sdk/src/relay/**'], 'The SDK takes nothing from src/.', '\\.\\./src/'),
);
