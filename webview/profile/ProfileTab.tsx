import type { JSX } from 'preact';
import { formatBytes, formatMs, plural } from '../../src/frames/format';
import type { Summary } from '../../src/panel/messages';
import type { ProfileCosts, ProfileView } from '../../src/panel/profileMessages';
import { changeProfile } from '../navigation';
import { whyNoSamples } from '../samples';
import { store } from '../store';
import { Hint } from '../widgets';
import { costFormatOf } from './costFormat';
import { FlameGraph } from './FlameGraph';
import { FunctionTable } from './FunctionTable';
import { ProfileBar } from './ProfileBar';

export function ProfileTab({ summary }: { summary: Summary }): JSX.Element | null {
  const { profile: view } = store;
  if (!view) return null;
  const { request, counts, costs, threads, hasAllocations } = view;
  const hasChoices = request.source === 'allocations' || hasAllocations || threads.length > 0;
  if (counts.good + counts.slow === 0 && !costs && !hasChoices) return <Hint>{whyEmpty(view, summary)}</Hint>;
  const format = costFormatOf(request);
  return (
    <div class="profile">
      <ProfileBar view={view} />
      {costs ? (
        <div class="split">
          <FunctionTable costs={costs} format={format} />
          <div class="pane">
            <p class="dim totals">{describe(view, costs)}</p>
            {costs.hasCallers ? (
              <FlameGraph
                bars={costs.bars}
                request={request}
                format={format}
                onZoom={(zoom) => changeProfile({ zoom })}
              />
            ) : (
              <Hint>This game times each function, but does not say what called it.</Hint>
            )}
          </div>
        </div>
      ) : (
        <Hint>{whyEmpty(view, summary)}</Hint>
      )}
    </div>
  );
}

function describe({ request, counts }: ProfileView, { running, waiting, isRough }: ProfileCosts): string {
  const rough = isRough ? ' (estimated, since the range cuts through summed samples)' : '';
  if (request.frames === 'extra') {
    const more = `${formatMs(Math.abs(running))} ms ${running < 0 ? 'less' : 'more'}`;
    return `${plural(counts.slow, 'slow frame')}: ${more} busy than a good one${rough}`;
  }
  const count = { all: counts.good + counts.slow, slow: counts.slow, hitches: counts.hitches }[
    request.frames
  ];
  const frames = plural(count, request.frames === 'hitches' ? 'hitch' : 'frame');
  if (request.source === 'allocations') return `${frames}: ${formatBytes(running)} allocated a frame${rough}`;
  const rest = waiting === undefined ? ' over all threads' : `, ${formatMs(waiting)} ms waiting`;
  return `${frames}: ${formatMs(running)} ms busy${rest}${rough}`;
}

function whyEmpty({ request, counts }: ProfileView, summary: Summary): string {
  if (request.source === 'allocations') {
    const how = summary.live
      ? 'They are sampled for a few seconds after “Find the garbage”, in a finding about garbage.'
      : 'A recording has them if it was made with “frame-stats record --garbage”.';
    return `No allocations were sampled here. ${how}`;
  }
  if (counts.good + counts.slow === 0) return whyNoSamples(summary) ?? 'No stack samples here yet.';
  if (request.frames === 'hitches') return 'No hitch was sampled here.';
  if (counts.slow === 0) return 'No slow frame was sampled here.';
  return 'Every frame here is slow, so there is no good one to set them against. Choose “Slow frames”.';
}
