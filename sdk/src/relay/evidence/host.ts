import type { Notice, Site } from '../../../../protocol/messages';

/** What each reader of a page's evidence needs. */
export interface EvidenceHost {
  send(notice: Notice): void;
  /** A stack without the calls of our hooks, and with URLs that a viewer can read. */
  review(calls: readonly Site[]): Site[];
}
