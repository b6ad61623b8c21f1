/**
 * Which VS Code the user insists on, if either.
 * @returns {'embedded' | 'desktop' | undefined}
 */
export function requestedVscode() {
  const requested = process.env.FRAME_STATS_VSCODE || undefined;
  if (requested === undefined || requested === 'embedded' || requested === 'desktop') return requested;
  throw new Error(`FRAME_STATS_VSCODE is "${requested}". Set it to "embedded" or "desktop", or unset it.`);
}
