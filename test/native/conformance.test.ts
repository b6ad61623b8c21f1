import { conform } from '../support/conformance';
import { buildRust, compile, fixture } from '../support/native';

const [inJavaScript, inC, inRust] = ['mjs', 'c', 'rs'].map((language) => fixture(`senders/game.${language}`));
const checked = ['-O1', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
const [c, cpp, rust] = await Promise.all([
  compile('gcc', inC, 'conformance-c', checked),
  compile('g++', inC, 'conformance-cpp', ['-O1', '-fsanitize=thread']),
  buildRust('test/fixtures/rust', 'conformance'),
]);

conform('JavaScript', { command: [process.execPath, inJavaScript], source: inJavaScript, sampling: true });
conform('C, under AddressSanitizer and UndefinedBehaviorSanitizer', {
  command: [c],
  source: inC,
  sampling: true,
});
conform('C++, under ThreadSanitizer', { command: [cpp], source: inC });
conform('Rust', { command: [rust], source: inRust, sampling: true });
