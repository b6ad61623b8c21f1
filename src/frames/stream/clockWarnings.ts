import type { Notice } from '../../../protocol/messages';

export type Warning = Extract<Notice, { type: 'warning' }>;

const warning = (message: string, timing?: Warning['timing']) => ({ message, ...(timing && { timing }) });

const notFrames = 'It gives an average FPS, but no lows or hitches.';
const standsStill = "The game's clock stood still, as it does under fake timers";

/** None holds a figure, so that one which a recording already has is not given twice. The protocol calls a polled log `sampled`. */
const texts = {
  work: warning(
    'The durations fill only part of the time, so they are shown as work, and the frame time is the gap between starts.',
  ),
  smoothed: warning(
    'The stated frame times disagree with the clock, as a smoothed, clamped or fixed delta does, so the ' +
      "clock's are used. If frames were left out or the game was paused, those places show as hitches.",
  ),
  polled: warning(
    `The log is polled: it has a row now and then, not one for each frame. ${notFrames}`,
    'sampled',
  ),
  polledByTimer: warning(
    `The log is polled: its rows follow a timer, not the frames. ${notFrames} ` +
      'Set log_interval=0 in MangoHud to log every frame.',
    'sampled',
  ),
  gap: warning(
    'The clock shows time that no frame accounts for: frames were left out, or the game paused or stalled. ' +
      'It is drawn as a gap, and is in no figure.',
  ),
  jumpBack: warning("The game's clock jumped back; the step is drawn as a gap."),
  outrun: warning(
    'The stated frame times add up to more than the clock shows, and are used as they are. Rows may be ' +
      'repeated or smoothed, or the clock may be that of the simulation.',
  ),
  stillStamps: warning('The start times stand still, so the frame times could not be checked against them.'),
  stillAndFixed: warning(`${standsStill}, and every frame states the same time.`, 'broken'),
  still: warning(`${standsStill}: frames took no time at all.`, 'broken'),
  coarse: warning(
    "The game's clock ticks more coarsely than it draws, so the times of single frames are wrong. " +
      'Use a finer clock, or turn off the privacy setting that rounds it.',
    'broken',
  ),
  slightlyCoarse: warning(
    "The game's clock ticks more coarsely than it draws, so frame times are rounded, by under 4 ms.",
  ),
  calledTwice: warning(
    'frame() seems to be called twice or more in each loop: the extra frames take next to no time, and ' +
      'multiply the FPS. Call it once, and not beside begin().',
    'broken',
  ),
  bursts: warning(
    'Frames are presented in bursts, as generated frames are, and the capture does not say when they were ' +
      'shown. Its lows and hitches may be worse than what the player saw.',
  ),
};

/** The key of each is its `code` in a stream, by which a later release knows it whatever its words. */
export const clockWarnings = Object.fromEntries(
  Object.entries(texts).map(([code, text]) => [code, { type: 'warning', code, ...text }]),
) as Record<keyof typeof texts, Warning>;

/** A tick below this cannot make or hide a hitch. */
export const harmfulTickMs = 4;
