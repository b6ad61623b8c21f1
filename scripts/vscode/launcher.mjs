// Stands in for desktop VS Code's executable under @vscode/test-electron: it takes the same arguments, runs
// the suite in the embedded VS Code, and exits with the suite's result.
import { parseArgs } from 'node:util';
import { launchChromium } from './chromium.mjs';
import { startVscodeServer } from './server.mjs';

const suiteTimeoutMs = 10 * 60_000;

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
  await page.exposeFunction('codeAutomationLog', (_level, args) => console.log(...args));
  await page.exposeFunction('codeAutomationExit', (code) => finish(code));
  await page.goto(
    server.urlOf(positionals[0], {
      extensionDevelopmentPath: server.remoteUriOf(values.extensionDevelopmentPath),
      extensionTestsPath: server.remoteUriOf(values.extensionTestsPath),
    }),
  );
  return exitCode;
}
