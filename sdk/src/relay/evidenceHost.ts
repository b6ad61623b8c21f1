import type { Notice, Site } from '../../../protocol/messages';

/** What each reader of a page's evidence needs. */
export interface EvidenceHost {
  send(notice: Notice): void;
  /** Makes a page's calls fit for a viewer. */
  review(calls: Site[]): Site[];
  /** Whether a wait that long could explain a frame that long. */
  matters(waitMs: number, frameMs: number): boolean;
}
