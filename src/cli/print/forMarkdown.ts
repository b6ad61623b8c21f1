import { printable } from '../../../protocol/printable';
import { asText, type Part, type Text } from './document';

/** GitHub's Markdown, for a pull request or a job summary. */
export function forMarkdown(parts: Part[], warnings: readonly string[]): string {
  const notes = warnings.map((warning) => `> **Warning:** ${escape(warning)}`);
  return [...parts.map(blockOf), ...notes].join('\n\n') + '\n';
}

function blockOf(part: Part): string {
  switch (part.kind) {
    case 'title':
      return `### ${escape(part.text)}\n\n${escape(part.detail)}`;
    case 'paragraph':
      return inline(part);
    case 'chart': {
      const lines = part.lines.map((line) =>
        line
          .map(({ text }) => text)
          .join('')
          .trimEnd(),
      );
      return ['```text', part.title, ...lines, '```'].join('\n');
    }
    case 'table': {
      const rule = [...part.align].map((side) => (side === 'r' ? '--:' : ':--'));
      const rows = part.rows.map((row) => row.map(asText).map(inline));
      return [part.header.map(escape), rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
    }
  }
}

function inline({ text, style }: Text): string {
  return text && style && style !== 'dim' ? `**${escape(text)}**` : escape(text);
}

function escape(text: string): string {
  return (
    printable(text)
      .replace(/[\\`*_[\]<>|~&#$]|:(?=\S)|(?<=www)\./gi, '\\$&')
      // GitHub makes mentions and references even of escaped signs, unless something stands after them.
      .replace(/[@#]/g, '$&&#8203;')
  );
}
