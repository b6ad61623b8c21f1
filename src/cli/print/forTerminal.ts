import { printable } from '../../../protocol/printable';
import { paint } from '../terminal';
import { asText, type Section, type PrintedTable } from './document';

const lineWidth = 78;
const wide = /[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu;

export function forTerminal(sections: Section[]): string {
  return sections.map((section) => linesOf(section).join('\n') + '\n').join('\n');
}

function linesOf(section: Section): string[] {
  switch (section.kind) {
    case 'title':
      return [paint(printable(section.text), 'bold'), paint(printable(section.detail), 'dim')];
    case 'paragraph':
      return wrap(printable(section.text)).map((line) => paint(line, section.style));
    case 'chart':
      return [
        `  ${paint(section.title, 'bold')}`,
        ...section.lines.map((line) =>
          `  ${line.map(({ text, style }) => paint(text, style)).join('')}`.trimEnd(),
        ),
      ];
    case 'table':
      return tableLines(section);
  }
}

function tableLines({ header, align, rows }: PrintedTable): string[] {
  const grid = [header.map((text) => ({ text, style: 'bold' as const })), ...rows].map((row) =>
    row.map(asText).map(({ text, style }) => ({ text: printable(text), style })),
  );
  const widths = header.map((_, column) => Math.max(...grid.map((row) => widthOf(row[column].text))));
  const [head, ...body] = grid.map((row) => {
    const cells = row.map(({ text, style }, column) => {
      const padding = ' '.repeat(widths[column] - widthOf(text));
      return align[column] === 'r' ? padding + paint(text, style) : paint(text, style) + padding;
    });
    return `  ${cells.join('  ')}`.trimEnd();
  });
  return [head, `  ${paint(widths.map((width) => '─'.repeat(width)).join('  '), 'dim')}`, ...body];
}

function widthOf(text: string): number {
  return [...text.replace(/\p{M}/gu, '').replace(wide, '  ')].length;
}

function wrap(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last === undefined || last.length + word.length >= lineWidth) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}
