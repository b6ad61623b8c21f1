import type { Site } from '../../protocol/messages';
import { functionName, shortPlaceOf } from '../frames/functions';

/** Cuts a finding's text around the words that name `site`, to make a link of them. They are empty if it has none. */
export function aroundPlace(
  text: string,
  site: Site | undefined,
): [before: string, place: string, after: string] {
  const place = shortPlaceOf(site);
  const words = site && place && [`${functionName(site)} (${place})`, place].find((it) => text.includes(it));
  if (!words) return [text, '', ''];
  const at = text.indexOf(words);
  return [text.slice(0, at), words, text.slice(at + words.length)];
}
