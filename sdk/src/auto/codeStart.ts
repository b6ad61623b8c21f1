/**
 * Where this bundle begins, as `hooks.ts` marks where it ends. The relay takes what lies between out of every
 * stack, even where a bundler has joined it to the game's own code.
 */
export const codeStart = String(Error().stack);
