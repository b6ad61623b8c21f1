// Stands in for desktop VS Code's executable under @vscode/test-electron: it takes the same arguments, runs
// the suite in the embedded VS Code, and exits with the suite's result.
import { format, parseArgs } from 'node:util';
import { launchChromium } from './chromium.mjs';
import { startVscodeServer } from './server.mjs';

const suiteTimeoutMs = 10 * 60_000;

/** The workbench's own log arrives mixed with the suite's. These lines are in every run. */
const routineLogs = [
  /^Resolv(ing|ed) connection token|^Creating a socket|^ChatSessionStore|^\[Service Worker\]/,
  /^(Ignoring fetching|Updating) additional builtin extensions/,
  // Native modules that the embedded VS Code does without.
  /@vscode[\\/](spdlog|ripgrep)|native-watchdog/,
];

const { values, positionals } = parseArgs({ strict: false });
const server = await startVscodeServer();
const browser = await launchChromium();
try {
  process.exitCode = await runSuite(await browser.newPage());
} finally {
  await browser.close();
  await server.stop();
}

async function runSuite(page) {
  let finish;
  const exitCode = new Promise((resolve) => (finish = resolve));
  const fail = (reason) => {
    console.error(reason);
    finish(1);
  };
  page.on('crash', () => fail('The VS Code window crashed.'));
  setTimeout(fail, suiteTimeoutMs, `The suite did not end within ${suiteTimeoutMs / 1000} s.`).unref();

  // The workbench calls these two when it finds them on the page.
  await page.exposeFunction('codeAutomationLog', (_level, args) => {
    const line = format(...args);
    if (!routineLogs.some((pattern) => pattern.test(line))) console.log(line);
  });
  await page.exposeFunction('codeAutomationExit', (code) => finish(code));
  await page.goto(
    server.urlOf(positionals[0], {
      extensionDevelopmentPath: server.remoteUriOf(values.extensionDevelopmentPath),
      extensionTestsPath: server.remoteUriOf(values.extensionTestsPath),
    }),
  );
  return exitCode;
}
