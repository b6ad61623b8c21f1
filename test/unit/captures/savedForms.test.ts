import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { captureError, frameTimes, openContent } from '../../support/captures';

const clean = `Application,ProcessID,SwapChainAddress,MsBetweenPresents,MsInPresentAPI
café.exe,1,0x1,16.667,0.250
café.exe,1,0x1,8.125,0.500
café.exe,1,0x1,1200.500,0.750
`;
const german = clean.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

const forms: Record<string, string | Uint8Array> = {
  'a byte-order mark': `\ufeff${clean}`,
  'UTF-16 from PowerShell': utf16(`\ufeff${clean.replaceAll('\n', '\r\n')}`),
  'big-endian UTF-16': utf16(`\ufeff${clean}`).swap16(),
  'UTF-16 and no byte-order mark': utf16(clean),
  'a Windows code page': Buffer.from(clean, 'latin1'),
  'old Mac line ends': clean.replaceAll('\n', '\r'),
  'no last line end': clean.trimEnd(),
  'semicolons and decimal commas': german,
  'points between thousands': german.replace('1200', '1.200'),
  'spaces between thousands': german.replace('1200', '1\u202f200'),
  'quoted commas between thousands': clean.replace('1200.500', '"1,200.500"'),
  'tabs and decimal commas': german.replaceAll(';', '\t'),
  'every cell quoted, and CRLF': german
    .replace(/[^;\n]+/g, '"$&"')
    .replaceAll(';', ',')
    .replaceAll('\n', '\r\n'),
  'a header in other case and spacing': clean.replace('MsBetweenPresents', ' ms between presents '),
  'empty rows': clean.replaceAll('\n', '\n\n,,,,\n  \n'),
  'a title above the header': `sep=,\nRun 3, 1440p\n\n${clean}`,
  'a code fence': `\`\`\`csv\n${clean}\`\`\``,
  gzip: gzipSync(utf16(`\ufeff${german}`)),
};

for (const [form, content] of Object.entries(forms)) {
  test(`a table with ${form} reads as the clean one does`, async () => {
    const capture = await openContent(content);
    assert.deepEqual(frameTimes(capture), [16.667, 8.125, 1200.5]);
    assert.deepEqual([capture.session.hello.name, capture.session.warnings.list()], ['café.exe', []]);
  });
}

test('a name and a line end read the same wherever the file is cut into pieces', async () => {
  const text = `Application,MsBetweenPresents\r\n${'éé.exe,8.5\r\n'.repeat(20_000)}`.replaceAll('.5', '.25');
  for (const encoding of ['utf8', 'latin1', 'utf16le'] as const) {
    const { streams, session } = await openContent(Buffer.from(text, encoding));
    assert.deepEqual([streams.length, streams[0].frames, session.warnings.list()], [1, 20_000, []]);
  }
});

test('a last row that lacks cells or decimals is skipped and counted', async () => {
  const cutCells = await openContent(`${clean}café.exe,1,0x1,1`);
  const cutDecimals = await openContent(`frame_time_ms\n${'16.667\n'.repeat(20)}1`);
  assert.deepEqual([frameTimes(cutCells).length, frameTimes(cutDecimals).length], [3, 20]);
  for (const { session } of [cutCells, cutDecimals])
    assert.match(session.warnings.list().join(), /1 row.*cut off/);
});

test('cells that are not frame times are skipped and counted, never read as zero', async () => {
  const cells = ['NA', 'N/A', '', ' ', '#DIV/0!', '-3', '0', '0x10', 'Infinity', '1e300', '16 fps'];
  const capture = await openContent(`n,frame_time_ms\n1,8.5\n${cells.map((cell) => `2,${cell}\n`).join('')}`);
  assert.deepEqual(frameTimes(capture), [8.5]);
  assert.match(capture.session.warnings.list().join(), /Skipped 11 rows.*row 3: "2,NA"/);
});

const ambiguous: [what: string, content: string, message: RegExp][] = [
  [
    'a comma that may mark decimals or thousands',
    'frametime\n16,667\n17,001\n',
    /"16,667" may mark decimals/,
  ],
  [
    'decimal commas among commas between cells',
    'n,frame_time_ms\n1,16,5\n2,17,5\n',
    /more cells than the header/,
  ],
  ['a unit in each cell', 'frametime\n16 ms\n', /unit in each cell/],
  ['an unclosed quote', 'frame_time_ms,note\n16,"oops\n17,a\n18,b\n', /quote/],
  ['a stray quote that a later cell closes', 'frame_time_ms,note\n16,"oops\n17,a\n18,"b"\n19,c\n', /quote/],
];

for (const [what, content, message] of ambiguous) {
  test(`${what} stops with the cause, and is not guessed at`, () =>
    assert.rejects(openContent(content), captureError(message)));
}
