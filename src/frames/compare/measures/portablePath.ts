/**
 * A path or a URL, made the same wherever the run was made: on Windows or not, in whichever folder, and from
 * whichever port. `root` is the game's folder.
 */
export function portablePath(path: string, root = ''): string {
  const [file, folder] = [path, root].map(plainPath);
  // Windows does not mind the case of a folder, so two programs may spell it differently.
  const isInside = file.toLowerCase().startsWith(`${folder.toLowerCase()}/`);
  return isInside ? file.slice(folder.length + 1) : file;
}

function plainPath(path: string): string {
  const url = /^(?:file|https?):\/\/[^/]*([^?#]*)/.exec(path);
  return (url ? decoded(url[1]) : path).replaceAll('\\', '/').replace(/^\.?\/+|\/+$/g, '');
}

function decoded(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}
