import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { noticesOf } from './notices.mjs';

/**
 * Builds the page that `export FILE OUT.html` writes, as the text before its recording and the text after.
 * Its policy lets only its own script run, and lets nothing be fetched.
 */
export async function buildStandalonePage(options) {
  const result = await build({
    ...options,
    entryPoints: ['webview/standalone/main.ts'],
    outdir: 'unwritten',
    write: false,
  });
  const [code, styles] = ['.js', '.css'].map(
    (extension) => result.outputFiles.find(({ path }) => path.endsWith(extension)).text,
  );
  // This text, which only strings hold, could move the end of the script element. esbuild escapes closing tags itself.
  const script = code.replaceAll('<!--', '\\x3C!--');
  const hash = createHash('sha256').update(script).digest('base64');
  const before = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Frame Stats</title>
<link rel="icon" href="data:,">
<style>${styles}</style>
`;
  const after = `</head>
<body class="in-tab standalone"><noscript>This report needs JavaScript.</noscript><script>${script}</script></body>
</html>
<!-- This page includes the following software.

${(await noticesOf([result])).replace(/-{2,}/g, '')}
-->
`;
  return { result, define: { STANDALONE_PAGE: JSON.stringify([before, after]) } };
}
