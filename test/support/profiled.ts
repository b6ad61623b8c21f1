import { packProfile } from '../../protocol/profile';

const site = (name, line, url) => ({ name, url, line, column: 3, start: [line - 1, 1], mapped: true });

/** The source of the game that `profiledRun` stands for. */
export const profiledSource = `function tick() {
  draw(), findPaths();
}
function draw() {
  engine.render();
}
function findPaths() {
  while (open.length) visit();
}
`;

/**
 * Frames that each draw for 8 ms, through a library. Every fifth also finds paths for `pathsMs`, and is slow. The
 * others wait until 10 ms.
 */
export function* profiledRun(count, { pathsMs = 22, url = 'game.js' } = {}) {
  const tick = site('tick', 2, url);
  const library = ['submit', 'render'].map((name) => site(name, 9, 'node_modules/engine/index.js'));
  const [drawing, finding] = [
    [...library, site('draw', 5, url), tick],
    [site('findPaths', 8, url), tick],
  ];
  let [when, samples] = [0, []];
  for (let index = 0; index < count; index++) {
    const [restMs, calls] = index % 5 === 4 ? [pathsMs, finding] : [2, []];
    samples.push({ when, duration: 8, calls: drawing }, { when: when + 8, duration: restMs, calls });
    yield [when, 8 + restMs];
    if (calls === finding)
      yield { type: 'stacks', when: when + 1, stacks: [{ duration: restMs, samples: 9, calls }] };
    when += 8 + restMs;
    if (index % 50 < 49 && index < count - 1) continue;
    yield packProfile(samples);
    samples = [];
  }
}
