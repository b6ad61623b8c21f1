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

const sdkInternals = 'sdk/src/';

/** The folders of src/frames that follow the stream. Each may import only those before it. */
const stages = ['history', 'analysis', 'account', 'findings', 'session', 'compare'];

/** `files` are in src/frames, and may not import its folders in `later`. */
function framesBorder(files, later) {
  const outside = 'captures|cli|client|forward|launch|liveGame|panel|report|setup|symbols|vscode';
  return border(
    [`src/frames/${files}`],
    'src/frames imports only the protocol, and flows one way: stream, history, analysis, account, findings, session, compare.',
    `^[^.]|/(${[outside, ...later].join('|')})/|statsClient|${sdkInternals}`,
  );
}

export default defineConfig(
  { ignores: ['**/dist', '**/target', 'release', '.cache', '.vscode-test', 'test/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['{protocol,v8,src,webview,sdk/src}/**/*.{ts,tsx}'],
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    rules: { 'local/no-import-circle': 'error' },
  },
  border(
    ['src/**'],
    'Only src/vscode needs VS Code, and nothing comes from the inside of the SDK.',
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
    '^vscode$|/vscode/|/panel/|sdk/src/(?!relay/|server/hub)',
  ),
  border(
    ['src/launch/**'],
    'What starts a game knows nothing of what shows it. It reads a page as the relay does.',
    '^vscode$|/(cli|liveGame|panel|vscode)/|sdk/src/(?!relay/)',
  ),
  border(
    ['src/{captures,client,forward,report,setup,symbols}/**', 'src/statsClient.ts'],
    'What reads or judges frames knows nothing of what shows them.',
    `^vscode$|/(cli|liveGame|panel|vscode)/|${sdkInternals}`,
  ),
  border(
    ['src/panel/**'],
    'What the panel is sent is also worked out inside a browser, so it needs neither VS Code nor Node.',
    `^[^.]|/(captures|cli|client|launch|liveGame|symbols|vscode)/|${sdkInternals}`,
    { allowTypeImports: true },
  ),
  {
    files: ['src/panel/**'],
    rules: { 'no-restricted-globals': ['error', 'Buffer', 'process', 'require', 'setImmediate'] },
  },
  framesBorder('*.ts', ['stream', ...stages]),
  framesBorder('stream/**', stages),
  stages.map((stage, at) => framesBorder(`${stage}/**`, ['stream', ...stages.slice(at + 1)])),
  border(['protocol/**'], 'The protocol is shared by games and viewers, and imports nothing.', '^(?!\\./)'),
  border(
    ['v8/**'],
    "The readers of V8's profiles are shared by the SDK and the launchers, and import only the protocol.",
    '^(?!\\./|\\.\\./protocol/)',
  ),
  border(
    ['webview/**'],
    'The panel draws what it is sent: it takes only types and wording from src/.',
    `^vscode$|^node:|${sdkInternals}|/src/(?!panel/(messages|placeInText)|frames/(account/parts|advice|format|slowFrame|functions|compare/tables)$)`,
    { allowTypeImports: true },
  ),
  border(
    ['webview/standalone/**'],
    'An exported page stands in for the editor, with the history and the controller that the editor has.',
    `^vscode$|^node:|${sdkInternals}|/src/(?!panel/|frames/)`,
  ),
  border(
    ['sdk/src/**'],
    'What a game imports has no dependencies, and nothing from src/.',
    '^(?!node:|\\.)|\\.\\./src/|/relay/',
  ),
  border(['sdk/src/relay/**'], 'The SDK takes nothing from src/.', '\\.\\./src/'),
);
