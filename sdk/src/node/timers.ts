/** The build puts these in place of the globals, which in an Electron renderer are the DOM's and cannot `unref`. */
export { clearInterval, clearTimeout, setInterval, setTimeout } from 'node:timers';
