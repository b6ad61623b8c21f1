import { bindingName, receiverName, type RelayMessage } from '../../../protocol/page';
import { instanceKey } from '../browser/instance';

/** `sdk/src/auto`, as a script that declares `hooks`. The build puts it here, so that it survives any bundler. */
declare const AUTO_SCRIPT_SOURCE: string;

export const autoScriptName = 'auto.js';

/** In a script tag: the relay is where the script came from. */
export const relayOfScript = `document.currentScript.src.replace(/^http/, 'ws')`;

/** A script that measures its page. `relay` is an expression for the relay's URL. */
export function autoScript(relay: string): string {
  return `(() => {${AUTO_SCRIPT_SOURCE}hooks.watchPage(${relay});})();\n`;
}

/**
 * For each frame of a browser that is driven through the debugging protocol, once the binding `bindingName` is there.
 * Every game in the page then uses the binding and no relay, so a page that also has the plugin is still one game.
 * It may be run in a page that is already playing.
 */
export function bindingScript(): string {
  return `${autoScript(`''`)}globalThis.${instanceKey}?.connect?.();\n`;
}

/** For a page that plays on after its driver has left. Its game goes back to the relay, if it has one. */
export const unbindingScript = `delete globalThis.${bindingName};globalThis.${instanceKey}?.connect?.();`;

/** An expression that hands a message to a page that uses the binding. */
export function deliveryScript(message: RelayMessage): string {
  return `globalThis.${receiverName}?.(${JSON.stringify(message)})`;
}

/** Any page may load it, an isolated one too, since it holds nothing but our own code. */
export const autoScriptHeaders = {
  'Content-Type': 'text/javascript',
  'Cache-Control': 'no-cache',
  'Access-Control-Allow-Origin': '*',
  'Cross-Origin-Resource-Policy': 'cross-origin',
};
