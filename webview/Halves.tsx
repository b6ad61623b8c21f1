import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { changeView, store } from './store';

/** In a short, wide place such as the bottom panel, the chart stands beside the tabs. */
const shortAndWide = matchMedia('(height < 440px) and (width >= 640px)');

const firstShare = { above: 0.5, beside: 0.48 };
const shareLimits = { min: 0.15, max: 0.85, step: 0.05 };

export function useIsBeside(): boolean {
  const [isBeside, setIsBeside] = useState(shortAndWide.matches);
  useEffect(() => shortAndWide.addEventListener('change', ({ matches }) => setIsBeside(matches)), []);
  return isBeside;
}

/** The chart and the tabs, with a splitter between them. */
export function Halves(props: {
  isBeside: boolean;
  chart: ComponentChildren;
  tabs: ComponentChildren;
}): JSX.Element {
  const { isBeside, chart, tabs } = props;
  const whole = useRef<HTMLDivElement>(null);
  const way = isBeside ? 'beside' : 'above';
  const share = store.request.chartShare?.[way] ?? firstShare[way];
  const setShare = (wanted: number) =>
    changeView({
      chartShare: {
        ...store.request.chartShare,
        [way]: Math.min(Math.max(wanted, shareLimits.min), shareLimits.max),
      },
    });
  const onPointerMove = ({ currentTarget, pointerId, clientX, clientY }: PointerEvent) => {
    if (!whole.current || !(currentTarget as Element).hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = whole.current.getBoundingClientRect();
    setShare(isBeside ? (clientX - left) / width : (clientY - top) / height);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const by = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    setShare(share + by * shareLimits.step);
  };
  return (
    <div
      class="halves"
      ref={whole}
      style={{ '--chart-share': `${100 * share}fr`, '--tabs-share': `${100 - 100 * share}fr` }}
    >
      <div class="overview">{chart}</div>
      <div
        class="splitter"
        role="separator"
        tabIndex={0}
        aria-label="Size of the chart"
        aria-orientation={isBeside ? 'vertical' : 'horizontal'}
        aria-valuenow={Math.round(100 * share)}
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={onPointerMove}
        onDblClick={() => setShare(firstShare[way])}
        onKeyDown={onKeyDown}
      />
      {tabs}
    </div>
  );
}
