import type { JSX } from 'preact';
import { advice, inEditorWords } from '../src/frames/advice';
import type { Finding } from '../src/frames/findings/finding';
import type { Summary } from '../src/panel/messages';
import { aroundPlace } from '../src/panel/placeInText';
import { findGarbage } from './garbage';
import { hasMoved, SiteLink } from './widgets';

const withoutAllocations = inEditorWords(advice('findGarbage'));

/** A sentence about a finding, with its place as a link, and with the button that would get more evidence. */
export function FindingText(props: { text: string; finding?: Finding; summary: Summary }): JSX.Element {
  const { finding, summary } = props;
  const allocations = finding?.needsAllocations ? summary.live?.allocations : undefined;
  const text = allocations ? props.text.replace(withoutAllocations, '') : props.text;
  const site = finding?.site;
  const [before, place, after] = aroundPlace(text, site);
  return (
    <>
      {before}
      {place && <SiteLink site={site}>{place}</SiteLink>}
      {place && site && hasMoved(site) && <span class="dim"> (the line before your edits)</span>}
      {after}{' '}
      {allocations === 'available' && (
        <button
          class="link next-step"
          title="Sample the game's allocations for a few seconds. Reading them stalls it briefly."
          onClick={findGarbage}
        >
          Find the garbage
        </button>
      )}
      {allocations === 'sampling' && <span class="dim">Sampling allocations…</span>}
    </>
  );
}
