/** Edits to Cargo's and Godot's project files. Each keeps the rest of the text, and adds nothing twice. */
import { lineEndOf } from './syntax';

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

/** Puts `line` first in its section of a TOML or INI file, adding the section if there is none. */
function withLine(text: string, section: string, line: string): string {
  const end = lineEndOf(text);
  const heading = new RegExp(`^[ \\t]*\\[${section}\\][^\\r\\n]*(\\r?\\n(?=\\r?\\n[^[\\s]))?`, 'm');
  if (heading.test(text)) return text.replace(heading, (found) => found + end + line);
  return [text.trimEnd(), '', `[${section}]`, line, ''].join(end);
}
