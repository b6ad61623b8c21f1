import { printable } from '../../../protocol/printable';
import { asText, type Section, type Text } from './document';

/** GitHub's Markdown, for a pull request or a job summary. */
export function forMarkdown(sections: Section[], warnings: readonly string[]): string {
  const notes = warnings.map((warning) => `> **Warning:** ${escape(warning)}`);
  return [...sections.map(blockOf), ...notes].join('\n\n') + '\n';
}

function blockOf(section: Section): string {
  switch (section.kind) {
    case 'title':
      return `### ${escape(section.text)}\n\n${escape(section.detail)}`;
    case 'paragraph':
      return inline(section);
    case 'chart': {
      const lines = section.lines.map((line) =>
        line
          .map(({ text }) => text)
          .join('')
          .trimEnd(),
      );
      return ['```text', section.title, ...lines, '```'].join('\n');
    }
    case 'table': {
      const rule = [...section.align].map((side) => (side === 'r' ? '--:' : ':--'));
      const rows = section.rows.map((row) => row.map(asText).map(inline));
      return [section.header.map(escape), rule, ...rows]
        .map((cells) => `| ${cells.join(' | ')} |`)
        .join('\n');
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
