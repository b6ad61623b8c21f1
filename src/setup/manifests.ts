/** Edits to a project's own files. Each keeps the rest of the text, and changes nothing if it is there already. */

export function lineEndOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}

/** Written back as npm would. */
export function withNpmDependency(
  text: string,
  group: 'dependencies' | 'devDependencies',
  source: string,
): string {
  const [, mark, json, end] = /^(\ufeff?)(.*?)(\s*)$/s.exec(text) ?? [];
  let manifest: Record<string, Record<string, string> | undefined>;
  try {
    manifest = JSON.parse(json);
  } catch (error) {
    throw new Error(`package.json is not valid JSON: ${(error as Error).message}`, { cause: error });
  }
  const key = ['dependencies', 'devDependencies'].find((it) => manifest[it]?.['frame-stats']) ?? group;
  if (manifest[key]?.['frame-stats'] === source) return text;
  const entries = Object.entries(manifest[key] ?? {}).filter(([name]) => name !== 'frame-stats');
  const before = entries.findLastIndex(([name]) => name < 'frame-stats');
  manifest[key] = Object.fromEntries(entries.toSpliced(before + 1, 0, ['frame-stats', source]));
  const indent = /^[ \t]+(?=")/m.exec(json)?.[0] ?? 2;
  return mark + JSON.stringify(manifest, null, indent).replaceAll('\n', lineEndOf(text)) + end;
}

export function withCargoDependency(text: string, path: string): string {
  if (/^\s*(\[.*dependencies\.)?"?frame[-_]stats\b/m.test(text)) return text;
  return withLine(text, 'dependencies', `frame-stats = { path = "${path}" }`);
}

export function withGodotAddon(text: string): string {
  const plugin = '"res://addons/frame_stats/plugin.cfg"';
  if (!/^FrameStats\s*=/m.test(text))
    text = withLine(text, 'autoload', 'FrameStats="*res://addons/frame_stats/frame_stats.gd"');
  if (text.includes(plugin)) return text;
  const enabled = /(^\[editor_plugins\]\s+enabled=PackedStringArray\()(\)?)/m;
  return enabled.test(text)
    ? text.replace(enabled, (_, start: string, end: string) => start + plugin + (end || ', '))
    : withLine(text, 'editor_plugins', `enabled=PackedStringArray(${plugin})`);
}

/** First in its section of a TOML or INI file. */
function withLine(text: string, section: string, line: string): string {
  const end = lineEndOf(text);
  const heading = new RegExp(`^[ \\t]*\\[${section}\\][^\\r\\n]*(\\r?\\n(?=\\r?\\n[^[\\s]))?`, 'm');
  if (heading.test(text)) return text.replace(heading, (found) => found + end + line);
  return [text.trimEnd(), '', `[${section}]`, line, ''].join(end);
}
