/** `sdk/src/auto`, as a script that declares `hooks`. The build puts it here, so that it survives any bundler. */
declare const AUTO_SCRIPT_SOURCE: string;

export const autoScriptName = 'auto.js';

/** In a script tag: the relay is where the script came from. */
export const relayOfScript = `document.currentScript.src.replace(/^http/, 'ws')`;

/** A script that measures its page. `relay` is an expression for the relay's URL. */
export function autoScript(relay: string): string {
  return `(() => {${AUTO_SCRIPT_SOURCE}hooks.watchPage(${relay});})();\n`;
}

/** Any page may load it, an isolated one too, since it holds nothing but our own code. */
export const autoScriptHeaders = {
  'Content-Type': 'text/javascript',
  'Cache-Control': 'no-cache',
  'Access-Control-Allow-Origin': '*',
  'Cross-Origin-Resource-Policy': 'cross-origin',
};
